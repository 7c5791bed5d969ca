// Has the analyser judge statements of any kind, where the product asks it only about queries.
import { openAnalyser } from './analyser';
import { languageOptions } from './language';
import { Refusal } from './machine';
import { catalogMessage } from './sql-catalog';

/** These only open and close a session or a transaction. */
const CONTROL = /^((BEGIN|COMMIT) TRANSACTION|CALL BQ\.ABORT_SESSION|CREATE SCHEMA .* _SESSION$)/;
const KINDS = ['QUERY', 'INSERT', 'UPDATE', 'DELETE', 'MERGE', 'ALTER_TABLE', 'DROP'];

/** The analyser's words on each statement that it refuses. The tables lie in the project `p`. */
export async function faultsIn(statements, tables) {
  const analyser = await openAnalyser();
  const supportedStatementKinds = KINDS.map((kind) => `RESOLVED_${kind}_STMT`);
  const language = languageOptions(analyser);
  const enabledLanguageFeatures = [
    ...language.enabledLanguageFeatures,
    'FEATURE_ALTER_COLUMN_SET_DATA_TYPE',
  ];
  const options = {
    languageOptions: { ...language, enabledLanguageFeatures, supportedStatementKinds },
    errorMessageMode: 'ERROR_MESSAGE_ONE_LINE',
  };
  const catalog = catalogMessage(analyser, tables);
  const named = (name) =>
    catalog.table.map((table, at) => ({ ...table, name: name(tables[at].id) }));
  const simpleCatalog = {
    ...catalog,
    table: [...named((id) => id), ...named((id) => `p.${id}`)],
    catalog: [{ name: '_SESSION', table: named((id) => id.replace('_SESSION.', '')) }],
  };
  const { registeredId } = analyser.call('RegisterCatalog', { simpleCatalog });
  const faults = [...new Set(statements)].flatMap((sqlStatement) => {
    if (CONTROL.test(sqlStatement)) return [];
    try {
      // Only the verdict is wanted, and the resolved tree is large.
      const request = { sqlStatement, registeredCatalogId: registeredId, options };
      analyser.call('Analyze', request, ['resolvedStatement']);
      return [];
    } catch (error) {
      if (error instanceof Refusal) return `${error.message} in ${sqlStatement.slice(0, 200)}`;
      throw error;
    }
  });
  analyser.call('UnregisterCatalog', { registeredId });
  return faults;
}
