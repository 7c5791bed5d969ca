import { decodeText, UserError } from '@headrace/base';
import { storeFor } from '@headrace/io';
import { composite, create, doFn, type Job, type PCollection, type Root } from '@headrace/runtime';
import { type Abbreviations, parseAbbreviations } from './abbreviations';

/** Every worker holds the whole dictionary in memory. */
const MAX_MB = 10;

async function readFile(path: string, { cloud, workingFolder }: Job): Promise<string> {
  const store = storeFor(path, cloud);
  const [file, another] = await store.match(path, workingFolder);
  if (!file || another) throw new UserError(`${path} matches several files. Name one dictionary.`);
  if (file.size > MAX_MB * 1e6) {
    throw new UserError(
      `${path} is larger than the limit of ${MAX_MB} MB for a dictionary. Shorten it.`,
    );
  }
  const chunks: Buffer[] = [];
  for await (const chunk of store.read(file)) chunks.push(chunk);
  return decodeText(Buffer.concat(chunks), path);
}

type Source = { path: string } | { text: string };

const readDictionary = doFn('ReadDictionary', (job: Job) => ({
  async *process(source: Source): AsyncGenerator<Abbreviations> {
    yield 'text' in source
      ? parseAbbreviations(source.text, 'the built-in abbreviations')
      : parseAbbreviations(await readFile(source.path, job), source.path);
  },
}));

/** A collection of one dictionary, to be passed as a side input. */
export function readAbbreviations(
  root: Root,
  job: Job,
  source: Source,
): PCollection<Abbreviations> {
  return composite('ReadAbbreviations', root, () =>
    readDictionary(create('Source', root, [source]), job),
  );
}
