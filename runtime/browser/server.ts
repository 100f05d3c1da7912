/** What the client of a development server adds to the browser's host. */
export interface Server {
  /** Scripts and maps may be fetched from here too. */
  origin: string;
  /** The project path of a source that the map at `base` names. */
  fileAt(source: string, base: string): string;
  /** A finding has gone to the console. */
  onShow(): void;
}

export const server: Partial<Server> = {};
