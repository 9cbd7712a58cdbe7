import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { after, describe, it } from 'node:test';
import { locateServer, PROGRAM, type Surroundings } from '../../src/locate';

describe('locateServer', () => {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), 'express-locate-'));
  after(() => {
    fs.rmSync(root, { recursive: true });
  });

  function install(folder: string, mode = 0o755): string {
    const file = path.join(root, folder, PROGRAM);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, '', { mode });
    return file;
  }
  const bundled = install('extension/server');
  const onPath = install('bin');
  const own = install('own');

  const locate = (changes: Partial<Surroundings>) =>
    locateServer({
      configured: '',
      extensionFolder: path.join(root, 'extension'),
      trustedFolder: root,
      home: root,
      searchPath: path.dirname(onPath),
      ...changes,
    });

  function problem(changes: Partial<Surroundings>): string {
    const location = locate(changes);
    assert.ok('problem' in location, `found ${JSON.stringify(location)}`);
    return location.problem;
  }

  it('prefers the bundled server to PATH', () => {
    assert.deepEqual(locate({}), { program: bundled });
  });

  it('falls back on PATH', () => {
    assert.deepEqual(locate({ extensionFolder: root }), { program: onPath });
  });

  it('takes an absolute, home or workspace path', () => {
    for (const configured of [own, `~/own/${PROGRAM}`, `own/${PROGRAM}`]) {
      assert.deepEqual(locate({ configured }), { program: own });
    }
  });

  it('looks a bare name up on PATH', () => {
    assert.deepEqual(locate({ configured: PROGRAM }), { program: onPath });
  });

  it('refuses a relative path in an untrusted workspace', () => {
    assert.match(problem({ configured: `own/${PROGRAM}`, trustedFolder: undefined }), /Trust the folder/);
  });

  it('reports a configured path that cannot run, and does not fall back', () => {
    for (const configured of [path.join(root, 'absent'), root, install('plain', 0o644)]) {
      assert.match(problem({ configured }), /Correct express\.server\.path/);
    }
  });

  it('skips relative PATH entries, and says how to install', () => {
    const searchPath = path.relative('.', path.dirname(onPath));
    assert.match(problem({ extensionFolder: root, searchPath }), /cargo install/);
  });
});
