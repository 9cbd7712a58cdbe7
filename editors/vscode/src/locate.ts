// Decides which program is the server. Knows nothing of VS Code.

import * as fs from 'node:fs';
import * as path from 'node:path';

export const PROGRAM = process.platform === 'win32' ? 'express-lsp.exe' : 'express-lsp';

export interface Surroundings {
  /** The value of `express.server.path`; empty when unset. */
  configured: string;
  extensionFolder: string;
  /** The base of a relative path. Absent in an untrusted workspace, whose files must not run. */
  trustedFolder: string | undefined;
  home: string;
  /** The value of `PATH`. */
  searchPath: string;
}

export type Location = { program: string } | { problem: string };

/** The configured server if there is one, else the bundled one, else the one on `PATH`. */
export function locateServer(surroundings: Surroundings): Location {
  const configured = surroundings.configured.trim();
  if (configured !== '') {
    return locateConfigured(configured, surroundings);
  }
  const bundled = path.join(surroundings.extensionFolder, 'server', PROGRAM);
  const program = [bundled, ...onSearchPath(PROGRAM, surroundings.searchPath)].find(canRun);
  if (program !== undefined) {
    return { program };
  }
  return {
    problem:
      'Cannot find the express-lsp server. Install the VSIX built for this platform, or run ' +
      '"cargo install --path ." in a checkout of express-lsp, or set express.server.path.',
  };
}

function locateConfigured(configured: string, { home, searchPath, trustedFolder }: Surroundings): Location {
  const named = /^~[\\/]/.test(configured) ? path.join(home, configured.slice(2)) : configured;
  let candidates: string[];
  if (path.isAbsolute(named)) {
    candidates = [named];
  } else if (path.basename(named) === named) {
    candidates = onSearchPath(named, searchPath);
  } else if (trustedFolder !== undefined) {
    candidates = [path.resolve(trustedFolder, named)];
  } else {
    return {
      problem:
        `express.server.path is relative ("${configured}"), which needs a trusted workspace folder. ` +
        'Trust the folder, or give an absolute path.',
    };
  }
  const program = candidates
    .flatMap((file) => (process.platform === 'win32' ? [file, `${file}.exe`] : [file]))
    .find(canRun);
  if (program !== undefined) {
    return { program };
  }
  return {
    problem:
      `Cannot run the express-lsp server at "${configured}". ` +
      'Correct express.server.path, or clear it to use the bundled server.',
  };
}

/** Relative entries are skipped: the server starts in the workspace, so they would lead into it. */
function onSearchPath(name: string, searchPath: string): string[] {
  return searchPath
    .split(path.delimiter)
    .filter((folder) => path.isAbsolute(folder))
    .map((folder) => path.join(folder, name));
}

function canRun(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}
