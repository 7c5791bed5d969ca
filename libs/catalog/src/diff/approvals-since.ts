import { existsSync, realpathSync } from 'node:fs';
import { committedVersions } from '../read/committed-files';
import { diskFile, slashed } from '../read/disk';
import { JsonFile } from '../read/json-file';
import type { Approval } from '../model/approval';
import { readApprovals } from '../read/read-approvals';
import { addedApprovals } from './approvals';
import { Repository } from '../read/git';

/** The file in the base, after each commit since, and in the working tree. */
function listsSince(ref: string, catalogFolder: string): Approval[][] {
  const repository = new Repository(catalogFolder);
  const path = `${slashed(realpathSync(catalogFolder))}/approvals.json`;
  const base = repository.mergeBase(ref);
  const commits = [base, ...repository.commitsChanging(base, path)];
  return [
    ...committedVersions(repository, commits, path),
    existsSync(path) ? diskFile(path) : undefined,
  ].map((file) => (file ? readApprovals(new JsonFile(file)) : []));
}

/**
 * The approvals that any commit after `ref` added, or the working tree. One deploy can span several
 * merged changes, and a later one may have tidied an entry away.
 */
export function approvalsSince(ref: string, catalogFolder: string): Approval[] {
  const versions = listsSince(ref, catalogFolder);
  return versions.slice(1).flatMap((version, index) => addedApprovals(versions[index]!, version));
}

/** Those of `approvalsSince` that are still in the file. */
export function standingApprovals(ref: string, catalogFolder: string): Approval[] {
  const versions = listsSince(ref, catalogFolder);
  return addedApprovals(versions[0]!, versions.at(-1)!);
}
