/** Why a project is not in the environment, if it is not. */
export type WhyAbsent = (project: string) => string | undefined;

/** The projects that the environment has. Of each other one, it says why not. */
export function presentAmong(
  projects: string[],
  { whyAbsent, say }: { whyAbsent: WhyAbsent; say(message: string): void },
): string[] {
  return projects.filter((project) => {
    const absence = whyAbsent(project);
    if (absence) say(`Skipped: ${absence}`);
    return !absence;
  });
}
