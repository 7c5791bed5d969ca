import type { Command } from 'commander';
import { quote, UsageError } from '@headrace/base';
import { contentsIn, type Parameter, readCatalog } from '@headrace/catalog';
import { type Cloud, resolvePlace } from '@headrace/io';
import { isHealthy, type Section } from '../doctor/check';
import { checkEnvironment } from '../doctor/check-environment';
import { checkLocalTools } from '../doctor/local-tools';
import { DOCTOR_FORMATS } from '../doctor/report';
import { addExamples, addFlags, runParameter } from '../flags';
import { type Api, GoogleReader } from '../live/google-reader';
import { catalogFor, formatParameter, settingsFrom } from '../parameters';
import type { Settings } from '../settings';

/** A person is waiting, and each call is small. */
const DEADLINE_MS = 10_000;

const FORMAT = formatParameter('text', 'json');
const ENV: Parameter = {
  name: 'env',
  type: 'text',
  help: 'The environment of infra/environments.json to check. Left out, the tools on this machine.',
};
const PLACE = [ENV, runParameter('bigquery-endpoint'), runParameter('storage-endpoint')];
const GOOGLE_ENDPOINT: Parameter = {
  name: 'google-endpoint',
  type: 'text',
  help: 'The same for every other API, and for those two unless they have their own.',
  group: 'Google Cloud',
};

function readerFor(cloud: Cloud, others: string | undefined): GoogleReader {
  if (others !== undefined && !/^https?:\/\/[^/]/.test(others))
    throw new UsageError(
      `--google-endpoint is ${quote(others)}, but must be a URL such as http://127.0.0.1:9050.`,
    );
  const own: Partial<Record<Api, string>> = {
    bigquery: cloud.bigqueryEndpoint,
    storage: cloud.storageEndpoint,
  };
  const endpointOf = (api: Api): string =>
    own[api] ?? others?.replace(/\/+$/, '') ?? `https://${api}.googleapis.com`;
  const schemes = (['bigquery', 'storage', 'iam'] as const).map(
    (api) => endpointOf(api).split(':')[0],
  );
  if (new Set(schemes).size > 1) {
    throw new UsageError(
      'Some endpoints are emulators (http://) and some are not, so the checks would mix two worlds. Give --google-endpoint an http:// URL too, or leave the others out.',
    );
  }
  return new GoogleReader({ ...cloud, deadlineMs: DEADLINE_MS }, endpointOf);
}

async function examine(settings: Settings): Promise<[heading: string, sections: Section[]]> {
  const { environment, cloud } = resolvePlace(settings.all(PLACE));
  if (!environment)
    return [
      'The tools on this machine. To check a Google Cloud project, add --env NAME.',
      await checkLocalTools(),
    ];
  const { name, project, region } = environment;
  const google = readerFor(cloud, settings.text(GOOGLE_ENDPOINT));
  const catalog = contentsIn(readCatalog(catalogFor(settings).folder), name);
  return [
    `The environment ${name}: project ${project}, region ${region}.`,
    await checkEnvironment(environment, catalog, google),
  ];
}

async function doctor(flags: Record<string, unknown>): Promise<void> {
  const settings = settingsFrom(flags);
  const format = DOCTOR_FORMATS[settings.text(FORMAT) as keyof typeof DOCTOR_FORMATS];
  const [heading, sections] = await examine(settings);
  console.log(format(heading, sections));
  if (!isHealthy(sections)) process.exitCode = 1;
}

export function addDoctorCommand(program: Command): void {
  const command = program
    .command('doctor')
    .description('Check this machine’s tools, or that an environment is ready. Changes nothing.');
  addFlags(command, [FORMAT, runParameter('schemas'), ...PLACE, GOOGLE_ENDPOINT]);
  addExamples(command, ['headrace doctor', 'headrace doctor --env dev']).action(doctor);
}
