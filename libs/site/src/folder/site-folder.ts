// The folder that holds a site. A list in it names the site's files, and no other file is touched.
import { appendFileSync, existsSync, lstatSync, mkdirSync, readdirSync } from 'node:fs';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { explainFileError, UserError, writeWhole } from '@headrace/base';
import { displayPath } from '@headrace/catalog';

const LIST = '.headrace-site';
const HEADING =
  '# `headrace docs` wrote these files, and replaces or removes them at its next run.';
/** No part starts with a dot, so an edited list cannot lead out of the folder. */
const SITE_PATH = /^[\w~-][\w.~-]*(\/[\w~-][\w.~-]*)*$/;

/** Whether no folder on the way to a file is a link, which may lead out of the site. */
const staysInside = (folder: string, path: string): boolean =>
  !path.includes('/') ||
  (!lstatSync(join(folder, dirname(path)), { throwIfNoEntry: false })?.isSymbolicLink() &&
    staysInside(folder, dirname(path)));

const listedIn = (folder: string): string[] =>
  existsSync(join(folder, LIST))
    ? readFileSync(join(folder, LIST), 'utf8')
        .split(/\r?\n/)
        .filter((path) => SITE_PATH.test(path))
    : [];

/** A link is none, even one to a file. */
const isFileInside = (folder: string, path: string): boolean =>
  staysInside(folder, path) &&
  lstatSync(join(folder, path), { throwIfNoEntry: false })?.isFile() === true;

/** The contents of one of the site's own files. Undefined for any other path. */
export function readSiteFile(folder: string, path: string): Buffer | undefined {
  const isOwn = listedIn(folder).includes(path) && isFileInside(folder, path);
  return isOwn ? readFileSync(join(folder, path)) : undefined;
}

function explained<T>(folder: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw explainFileError(error, 'write the site to', displayPath(folder));
  }
}

/** Fails unless the folder is new, is empty or holds an earlier site. */
export function refuseOthersFolder(folder: string): void {
  const names = explained(folder, () => (existsSync(folder) ? readdirSync(folder) : []));
  if (names.length === 0 || names.includes(LIST)) return;
  throw new UserError(
    `${displayPath(folder)} holds files, and \`headrace docs\` did not make it. Nothing was written. Give --out a new or empty folder.`,
  );
}

function write(folder: string, files: Iterable<readonly [string, string]>): void {
  const list = join(folder, LIST);
  const earlier = new Set(listedIn(folder));
  const written = new Set<string>();
  mkdirSync(folder, { recursive: true });
  if (!existsSync(list)) writeFileSync(list, `${HEADING}\n`);

  for (const [path, text] of files) {
    if (!SITE_PATH.test(path) || written.has(path))
      throw new Error(`The site cannot have the file ${path}, or has it twice.`);
    const file = join(folder, path);
    const isTaken = lstatSync(file, { throwIfNoEntry: false }) !== undefined;
    if (
      !staysInside(folder, path) ||
      (isTaken && !(earlier.has(path) && isFileInside(folder, path)))
    )
      throw new UserError(
        `The site needs ${displayPath(file)}, but a file or link that \`headrace docs\` did not make is in the way. Move it, or give --out another folder.`,
      );
    // Listed first, so that a run that is stopped leaves no file that the next takes for another's.
    if (!earlier.has(path)) appendFileSync(list, `${path}\n`);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
    written.add(path);
  }

  for (const path of earlier)
    if (!written.has(path) && isFileInside(folder, path)) rmSync(join(folder, path));
  writeWhole(list, [HEADING, ...written, ''].join('\n'));
}

/** Writes each file as it comes, and removes those that only the last site had. */
export function writeSite(folder: string, files: Iterable<readonly [string, string]>): void {
  refuseOthersFolder(folder);
  explained(folder, () => write(folder, files));
}
