/** What a run says of a project in which nothing was traced. */
export const LEFT_OUT_BY_OPTIONS = 'the options "include" and "exclude" may leave out every file that the tests load';

export const untracedText = (project: string, advice: string): string =>
  `no file was traced${project && ` in the project ${project}`}, so its tests were not checked for NaN; ${advice}`;
