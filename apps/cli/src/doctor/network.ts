import { parseSubnetwork } from '@headrace/io';
import { path } from '../live/google-reader';
import { type Check, failed, passed, shell } from './check';
import { attempt, notChecked, type Visit } from './visit';

const VIEWER = 'roles/compute.networkViewer';

async function checkSubnetwork(visit: Visit, subnetwork: string): Promise<Check> {
  const { environment, google } = visit;
  const { project = environment.project, region, name } = parseSubnetwork(subnetwork) ?? {};
  const chooseAnother = {
    advice: `Set "subnetwork" in ${environment.file} to one of these, as regions/${environment.region}/subnetworks/NAME.`,
    command: shell`gcloud compute networks subnets list --project ${project} --regions ${environment.region}`,
  };
  if (!name || region !== environment.region)
    return failed(
      subnetwork,
      `Not a subnetwork in ${environment.region}, where jobs run.`,
      chooseAnother,
    );

  const subject = `subnetwork ${name}`;
  try {
    const live = await google.get<{ privateIpGoogleAccess?: boolean }>(
      'compute',
      path`/compute/v1/projects/${project}/regions/${region}/subnetworks/${name}`,
    );
    if (!live) return failed(subject, `Not found in ${region} of ${project}.`, chooseAnother);
    if (!environment.privateIps)
      return passed(subject, `In ${region}. Workers get public addresses.`);
    if (live.privateIpGoogleAccess)
      return passed(subject, `In ${region}, with Private Google Access.`);
    return failed(
      subject,
      'Private Google Access is off, so workers with private addresses reach no API.',
      {
        command: shell`gcloud compute networks subnets update ${name} --project ${project} --region ${region} --enable-private-ip-google-access`,
      },
    );
  } catch (error) {
    return notChecked(visit, subject, error, ['compute.subnetworks.get', VIEWER], project);
  }
}

export async function checkNetwork(visit: Visit): Promise<Check[]> {
  const { project, region, subnetwork, file } = visit.environment;
  if (subnetwork) return [await checkSubnetwork(visit, subnetwork)];
  const subject = 'network default';
  return attempt(visit, subject, ['compute.networks.get', VIEWER], async () => {
    const live = await visit.google.get<{ autoCreateSubnetworks?: boolean }>(
      'compute',
      path`/compute/v1/projects/${project}/global/networks/default`,
    );
    if (!live) {
      return failed(subject, 'Not found, and the environment names no subnetwork.', {
        advice: `Set "subnetwork" in ${file}, or create the network.`,
        command: shell`gcloud compute networks create default --project ${project} --subnet-mode auto`,
      });
    }
    if (live.autoCreateSubnetworks)
      return checkSubnetwork(visit, `regions/${region}/subnetworks/default`);
    return failed(subject, 'Not in auto mode, so Dataflow cannot choose a subnetwork.', {
      advice: `Set "subnetwork" in ${file} to one of these.`,
      command: shell`gcloud compute networks subnets list --project ${project} --regions ${region}`,
    });
  });
}
