interface Subnetwork {
  /** The host of a Shared VPC. Left out, the job's own project. */
  project?: string;
  region: string;
  name: string;
}

/** Reads either form that Dataflow takes: `regions/R/subnetworks/S`, or the whole URL. */
export function parseSubnetwork(text: string): Subnetwork | undefined {
  const [, project, region, name] =
    /^(?:https:\/\/[\w.]+\/compute\/v1\/projects\/([\w.:-]+)\/)?regions\/([\w-]+)\/subnetworks\/([\w-]+)$/.exec(
      text,
    ) ?? [];
  return region && name ? { project, region, name } : undefined;
}
