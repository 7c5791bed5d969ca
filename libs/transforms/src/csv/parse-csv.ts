import { type Convert, readSplit, type Split } from '@headrace/formats';
import { stepFailure } from '@headrace/runtime/internal';
import {
  defineReader,
  type NoSides,
  type Parse,
  type Reader,
  type SideInputs,
} from '../files/read-splits';

interface Parser<Row, Records> extends Omit<Reader<Split, Row, Records>, 'read'> {
  converterFor(split: Split): Convert<Row>;
}

export function defineParser<Row, Records, Config, Sides = NoSides>(
  step: { name: string; isOwn: boolean },
  start: (config: Config, sideInputs: SideInputs<Sides>) => Parser<Row, Records>,
): Parse<Config, Sides, Records, Split> {
  return defineReader<Split, Row, Records, Config, Sides>(step, (config, sideInputs) => {
    const { converterFor, ...parser } = start(config, sideInputs);
    return { ...parser, read: (split, options) => readSplit(split, converterFor(split), options) };
  });
}

/**
 * Defines the step that turns splits into a pipeline's own rows. Call it at the top of a module.
 * @param start Called once for each bundle. What it returns is called once for each split.
 */
export function csvParser<Row, Config = undefined, Sides = NoSides>(
  name: string,
  start: (config: Config, sideInputs: SideInputs<Sides>) => (split: Split) => Convert<Row>,
): Parse<Config, Sides, Row[], Split> {
  return defineParser<Row, Row[], Config, Sides>({ name, isOwn: false }, (config, sideInputs) => {
    const startSplit = start(config, sideInputs);
    return {
      converterFor(split) {
        const convert = startSplit(split);
        return (cells, line) => {
          try {
            return convert(cells, line);
          } catch (error) {
            throw stepFailure(error, name, { file: split.file.name, line, cells });
          }
        };
      },
      toElement: ({ records }) => records,
    };
  });
}
