import { pipeline } from '@headrace/transforms';
import { generated } from './schema.generated';

export const jsonLoad = pipeline(generated, ({ inputs, outputs, parameters, writeErrors }) => {
  const { write, latestBy, newFilesOnly } = parameters;
  inputs.inputJson.as(outputs.table).writeTo(outputs.table, { write, latestBy, newFilesOnly });
  // All tables share one errors table, so a load replaces only its own rows there.
  writeErrors({ write, where: { target_table: outputs.table.id } });
});
