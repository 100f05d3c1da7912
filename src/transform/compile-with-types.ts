/**
 * Compiles a file whose output depends on what it imports: a decorator's metadata names the types, and a module
 * may not re-export a name that is only a type. The imports are read for their declarations, and nothing is checked.
 */
import type TypeScript from 'typescript';

export interface Output extends TypeScript.TranspileOutput {
  /** The files outside packages that were read. */
  read?: string[];
}

const RE_EXPORTS = /\bexport\s*(\{|default\s+[\w$]+\s*(;|$))/m;
const HAS_DECORATOR = /^(?!\s*(\*|\/[/*])).*?(^|[\s(,{;])@[\w(]/m;

export function needsTypes(code: string, options: TypeScript.CompilerOptions, toCommonJs: boolean): boolean {
  if (!/\b(from|require)\b/.test(code)) return false;
  if (options.emitDecoratorMetadata && HAS_DECORATOR.test(code)) return true;
  return !toCommonJs && !options.isolatedModules && !options.verbatimModuleSyntax && RE_EXPORTS.test(code);
}

const parsed = new Map<string, TypeScript.SourceFile>();

const isInPackage = (file: string): boolean => file.includes('/node_modules/');

export function compileWithTypes(ts: typeof TypeScript, code: string, filename: string, options: TypeScript.CompilerOptions): Output {
  const own = filename.replaceAll('\\', '/');
  const impliedNodeFormat = options.module === ts.ModuleKind.Preserve ? ts.ModuleKind.ESNext : ts.ModuleKind.CommonJS;
  const host = ts.createCompilerHost(options);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseNone;
  host.getSourceFile = (file, settings) => {
    if (file === own) return ts.createSourceFile(file, code, { ...(settings as TypeScript.CreateSourceFileOptions), impliedNodeFormat });
    const known = parsed.get(file);
    const text = known && isInPackage(file) ? known.text : host.readFile(file);
    if (text !== undefined && text !== known?.text) parsed.set(file, ts.createSourceFile(file, text, settings));
    return text === undefined ? undefined : parsed.get(file);
  };
  const program = ts.createProgram([own], { ...options, maxNodeModuleJsDepth: 0 }, host);
  const file = program.getSourceFile(own)!;
  const output: Output = {
    outputText: '',
    diagnostics: [...program.getSyntacticDiagnostics(file)],
    read: program
      .getSourceFiles()
      .map(({ fileName }) => fileName)
      .filter((name) => name !== own && !isInPackage(name)),
  };
  program.emit(file, (name, text) => void (output[name.endsWith('.map') ? 'sourceMapText' : 'outputText'] = text));
  return output;
}
