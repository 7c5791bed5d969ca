import { type LiveDataset, parseTableName, type View } from '@headrace/catalog';
import { isViewType, viewDrift } from '../live/live-view';
import { type Check, failed, passed } from './check';
import { deploy, type Visit } from './visit';

/** @param datasets Those of the catalog that could be read. */
export async function checkView(
  visit: Visit,
  file: View,
  datasets: ReadonlyMap<string, LiveDataset>,
): Promise<Check> {
  const { environment, google } = visit;
  const { project } = environment;
  const { dataset, table } = parseTableName(file.id);
  const live = await google.table(project, dataset, table);
  if (!live) return failed(file.id, 'Not found.', deploy(visit));
  if (!isViewType(live.type))
    return failed(file.id, `Its type is ${live.type}, but its file is a view’s.`, {
      ...deploy(visit),
      advice: `Rename it, or ${file.path}. To delete its rows instead, approve "kind-changed" and deploy:`,
    });

  const { openAnalyser, portableQuery } = await import('@headrace/views');
  const analyser = await openAnalyser();
  const drift = viewDrift(live, file, { project, environment, datasets }, (sql) =>
    portableQuery(analyser, sql, project),
  );
  return drift.length
    ? failed(file.id, ['It differs from its file.', ...drift].join(' '), deploy(visit))
    : passed(file.id, 'Query and settings match the catalog.');
}
