/** The fields of a finding each stand alone, so they overlap. This is what to show of them side by side, so that nothing is said twice. */
import type { Finding, HistoryStep, Position, ProjectCall } from '../finding.js';
import { cut } from './cut.js';
import { isOwn } from './words.js';

export interface Variable {
  text: string;
  value: string;
  hint: string;
  /** How a message words it. */
  said: string;
}

const isOnLineOf = (a: Position, b: Position): boolean => a.file === b.file && a.line === b.line;

/** `'x'` and `"x"` are one constant, and so are `1e3` and `1000`. */
function isConstant({ text, value }: Finding['operands'][number]): boolean {
  const isString = /^(['"`])(?:(?!\1|\$\{).)*\1$/.test(text);
  return text === value || isString || (/^[\d.]/.test(text) && Number(text) === Number(value));
}

/** The history, without a step that only repeats an operand. */
export function historyOf({ history = [], origin, operands, hints = [] }: Finding): HistoryStep[] {
  const repeatsOperand = (step: HistoryStep): boolean =>
    isOnLineOf(step, origin) &&
    operands.some(({ text }, index) => text === step.expression && (hints[index] ?? '').includes(step.note ?? ''));
  return history.filter((step) => !repeatsOperand(step));
}

/** The operands that are no constants. A hint that the history ends with is left to that. */
export function variablesOf(finding: Finding): Variable[] {
  const lastNote = historyOf(finding).pop()?.note ?? '';
  return finding.operands.flatMap((operand, index) => {
    const hint = finding.hints?.[index] ?? '';
    const said = `${cut(operand.text, 80)} is ${operand.value}${hint && ` (${hint})`}`;
    const isRepeated = finding.operands.findIndex(({ text, value }) => text === operand.text && value === operand.value) < index;
    return isConstant(operand) || isRepeated ? [] : [{ ...operand, hint: lastNote.includes(hint) ? '' : hint, said }];
  });
}

/** A message may end by listing the operands. This is the message for use beside them. */
export function shortMessage(finding: Finding): string {
  let { message } = finding;
  for (const { said } of variablesOf(finding).reverse()) {
    for (const ending of [` and ${said}.`, `: ${said}.`, ` (${said}).`]) message = message.split(ending).join('.');
    message = message.split(` and ${said}).`).join(').');
  }
  return message;
}

/** A step's value, unless the step or the operands before it have said it. */
export function newValueAt(history: HistoryStep[], index: number, { operands }: Finding): string | undefined {
  const { value, expression } = history[index];
  const before = index > 0 ? [history[index - 1]] : operands;
  const isHandedOn = !Number.isFinite(Number(value)) || index === 0;
  return value === expression || (isHandedOn && before.some((each) => each.value === value)) ? undefined : value;
}

/** The arguments whose values the call's text does not show. */
export const variablesIn = (call: ProjectCall): ProjectCall['arguments'] =>
  call.arguments.filter((argument) => !isConstant(argument) && argument.text.replace(/\s/g, '') !== argument.value.replace(/\s/g, ''));

/** The callers beyond the project's own call. The title and that call say which package lies between them. */
export function callersOf({ stack, projectCall }: Finding): Position[] {
  if (!projectCall) return stack;
  const { file, line, expression } = projectCall;
  const makesCall = (frame: Position): boolean =>
    frame.file === file && frame.line >= line && frame.line < line + expression.split('\n').length;
  const own = stack.findIndex(isOwn);
  return own < 0 ? [] : stack.slice(makesCall(stack[own]) ? own + 1 : own);
}
