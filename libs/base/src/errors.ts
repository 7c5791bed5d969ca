/** A fault that the user can mend. The command prints its message, and never a stack trace. */
export class UserError extends Error {
  override readonly name: string = 'UserError';
  readonly exitCode: number = 1;
}

/** A flag, variable or setting that is wrong in itself. */
export class UsageError extends UserError {
  override readonly exitCode = 2;
}

/** Goes by name, because the command and each pipeline are bundled with their own copy of the class. */
export function isUserError(error: unknown): error is UserError {
  return error instanceof Error && error.name === 'UserError';
}

/** The result of `work`, or undefined where it fails with a fault that the user can mend. */
export function unlessUserError<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (isUserError(error)) return undefined;
    throw error;
  }
}

/** What to tell the user of an error that is theirs to mend. Undefined for a fault of Headrace. */
export function explanationOf(error: unknown): string | undefined {
  if (isUserError(error)) return error.message;
  const blamed = error as { isAuthorsFault?: boolean; explanation?: string } | null | undefined;
  return blamed?.isAuthorsFault ? blamed.explanation : undefined;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const FILE_FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file or folder. Check the path',
  ENOTDIR: 'a part of the path is a file, not a folder. Check the path',
  EEXIST: 'a file is in the way. Move it, or choose another path',
  EISDIR: 'it is a folder, not a file',
  ELOOP: 'its symbolic links form a loop',
  ENAMETOOLONG: 'the name is too long',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full. Free some space and run again',
  EDQUOT: 'the disk quota is used up. Free some space and run again',
  EFBIG: 'the disk allows no file this large. Raise the limit or use another disk',
};

/** Puts a file system error into plain words. Any other error is returned as it is. */
export function explainFileError(error: unknown, action: string, path: string): unknown {
  const fault = FILE_FAULTS[(error as NodeJS.ErrnoException | undefined)?.code ?? ''];
  return fault ? new UserError(`Cannot ${action} ${path}: ${fault}.`, { cause: error }) : error;
}
