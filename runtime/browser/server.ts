/** What the client of a development server adds to the browser's host. */
export interface Server {
  /** Scripts and maps may be fetched from here too. */
  origin: string;
  /** The project path of a source that the map at `base` names. */
  fileAt(source: string, base: string): string;
  /** The address of a script's map, where the script itself cannot be fetched or does not tell. */
  mapOf(script: string): string | undefined;
  /** Whether the frames in this file, or at this address, are a framework's and are left out. */
  hides(file: string): boolean;
  /** Takes the place of `console.warn`. */
  print(text: string): void;
  /** A finding has gone to the console. */
  onShow(): void;
}

export const server: Partial<Server> = {};
