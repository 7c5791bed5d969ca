export type Effect =
  | 'safe'
  | 'migrates'
  | 'breaks-readers'
  | 'drops-data'
  | 'replaces-table'
  | 'rejected'
  | 'lifts-protection'
  | 'unknown';

export interface DiffRuleInfo {
  effect: Effect;
  /** The change that the rule is about. */
  summary: string;
  /** What Terraform and BigQuery would do. A safe rule has this only as a warning. */
  atApply?: string;
  /** The safe way to the same end. */
  instead?: string;
}

const safe = (summary: string, warning?: string): DiffRuleInfo => ({
  effect: 'safe',
  summary,
  atApply: warning,
});
const unsafe = (
  effect: Effect,
  summary: string,
  atApply: string,
  instead: string,
): DiffRuleInfo => ({ effect, summary, atApply, instead });

const migrates = (summary: string): DiffRuleInfo => ({
  effect: 'migrates',
  summary,
  atApply:
    'The deploy migrates the table before Terraform plans, and every row stays. Pipelines and views that use the column must change too.',
});

const REPLACED = 'Terraform deletes the table with all its rows, and creates an empty one.';
const REFUSED = 'Terraform tries it in place, and BigQuery is expected to refuse.';
const FORGOTTEN =
  'Plain Terraform destroys it. Once this is approved, Headrace’s stack only forgets it, and the data stays, unmanaged.';
const READERS = 'No data is lost, but dashboards and queries that rely on it fail.';
const UNCHECKED =
  'The stored rows are not checked. Run `headrace audit` to find those that break it.';
const NEW_COLUMN =
  'Add a new column beside it, copy the values over, and remove the old one in a later change.';
const NEW_TABLE = 'Add a new table, copy the rows over, and remove the old one in a later change.';
const NEW_PLACE =
  'Add one under a new name, copy the data over, and remove the old one in a later change.';

/** Every rule of `schema diff`. The names appear in JSON output and in approvals, so they never change. */
export const DIFF_RULES = {
  'invalid-file': unsafe(
    'rejected',
    'The new file has errors. No approval lifts this.',
    'The deploy stops.',
    'Mend the file; `headrace schema check` shows every fault.',
  ),
  'faulty-file-mended': safe(
    'The old file had errors.',
    'Its faulty parts cannot be compared, so read the plan for this one.',
  ),
  'not-judged': unsafe(
    'unknown',
    'Something changes that cannot be read: columns in YAML or Terraform code, a placeholder for a type, or a wrapper’s partitioning.',
    'It may be anything, up to a replacement.',
    'Read the plan, and approve this if it loses nothing.',
  ),
  'beyond-column-limit': safe(
    'A table changes that had more than 10,000 columns before.',
    'BigQuery may refuse more columns, and `schema check` and Headrace’s stack refuse the file.',
  ),

  'replaced-in-plan': unsafe(
    'replaces-table',
    'Plan guard only: a replacement for another reason, such as a new project or a tainted resource.',
    'Terraform deletes it with its data, and creates it again.',
    'Undo the cause, or run `terraform untaint`.',
  ),
  'blocked-by-guard': unsafe(
    'rejected',
    'Plan guard only: a destroy, a replacement under deletion protection, a dataset’s move, or unknown columns. No approval lifts this.',
    'The deploy stops.',
    'Follow the message.',
  ),
  'live-key-removed': unsafe(
    'lifts-protection',
    'Plan guard only: a live primary or foreign key goes, though no change to a file removes it.',
    'Queries can no longer rely on the key.',
    'Put the key in the file.',
  ),
  'live-expiry-changed': unsafe(
    'lifts-protection',
    'Plan guard only: a dataset’s default expiry changes, though no change to a file asks for it.',
    'Tables created from now on keep their data for another length of time.',
    'Put the live value in the file.',
  ),

  'column-added': safe('A NULLABLE or REPEATED column is added, at any depth.'),
  'column-added-with-default': safe(
    'A column is added with a default.',
    'BigQuery may refuse both at once. Add the column first, and the default in a later change.',
  ),
  'column-relaxed': safe('REQUIRED becomes NULLABLE.'),
  'column-described': safe(
    'A description, a default or a passed-on key changes, or a policy tag is added.',
  ),
  'column-widened': safe(
    'A size limit is raised or removed, or the rounding mode changes.',
    'BigQuery documents this only for ALTER COLUMN. If the apply fails, run that first.',
  ),
  'rename-declared': migrates('In a catalog, a column gives its old name in `was`.'),
  'retype-declared': migrates(
    'In a catalog, a column gives its old type in `was`, and perhaps its old name.',
  ),
  'migration-refused': unsafe(
    'rejected',
    'A `was` asks for what BigQuery cannot do, or contradicts the old file. No approval lifts this.',
    'The deploy stops.',
    'Follow the message. To give up the values instead, remove "was" and approve what is reported then.',
  ),
  'was-unmatched': safe(
    'A new `was` matches nothing in the old file.',
    'No values are carried over. If some should be, mend the "was".',
  ),
  'required-column-added': unsafe(
    'replaces-table',
    'A REQUIRED column is added to a table or an existing RECORD.',
    REPLACED,
    'Add it as NULLABLE.',
  ),
  'column-removed': unsafe(
    'drops-data',
    'A top-level column is removed. In a catalog the deploy takes a snapshot, and drops it before the plan.',
    'Terraform drops the column and its values. Deletion protection does not stop this.',
    'Keep it as NULLABLE and stop writing it, or copy its values elsewhere first.',
  ),
  'column-renamed': unsafe(
    'replaces-table',
    'A column is renamed, even in letter case, or removed while another is added. In a catalog, `was` or an approval of `column-removed` avoids this.',
    REPLACED,
    'Add the new column and copy the values over; remove the old one in a later change.',
  ),
  'nested-column-removed': unsafe(
    'replaces-table',
    'A field of a RECORD is removed.',
    REPLACED,
    'Keep it as NULLABLE, or move to a new RECORD column in two changes.',
  ),
  'clustering-column-removed': unsafe(
    'rejected',
    'A column is removed that the table was partitioned or clustered by.',
    'Terraform drops columns before it updates settings, and BigQuery refuses to drop this one.',
    'Take it out of the clustering first, and remove it in a later change.',
  ),
  'key-column-removed': unsafe(
    'rejected',
    'A column is removed that was part of a primary or foreign key.',
    'Terraform drops columns before it updates keys, and BigQuery refuses to drop this one.',
    'Take it out of the key first, and remove it in a later change.',
  ),
  'external-column-removed': unsafe(
    'replaces-table',
    'A column of an external table is removed.',
    'Terraform deletes the table and creates it again. Its source files stay, but grants on it do not.',
    'Keep the column, or leave it out in a view.',
  ),
  'spelling-replaces': unsafe(
    'replaces-table',
    'Outside a catalog, a new or changed file has STRUCT, DECIMAL, INT or the like, an empty mode, or empty fields.',
    'Terraform takes it for a breaking change, and may replace the table on every apply.',
    'Write it as BigQuery returns it.',
  ),
  'type-changed': unsafe('replaces-table', 'A column gets another type.', REPLACED, NEW_COLUMN),
  'mode-changed': unsafe(
    'replaces-table',
    'A column becomes REQUIRED, or becomes or stops being REPEATED.',
    REPLACED,
    NEW_COLUMN,
  ),
  'column-narrowed': unsafe(
    'rejected',
    'A size limit is set or lowered, or the collation or range type changes.',
    REFUSED,
    NEW_COLUMN,
  ),
  'policy-tag-removed': unsafe(
    'lifts-protection',
    'A policy tag or data policy is removed or swapped.',
    'Its access control ends, so more people may be able to read the column.',
    'Keep the tag, and grant its reader role to those who need it.',
  ),

  'check-tightened': safe(
    'A column’s check is added or made stricter, or its pattern changes.',
    UNCHECKED,
  ),
  'check-loosened': safe('A column’s check is loosened or removed.'),
  'key-added': safe(
    'A primary or foreign key is added, or gets other columns.',
    `${UNCHECKED} BigQuery trusts a key, and gives wrong answers if it is false.`,
  ),
  'key-removed': safe('A primary or foreign key is removed. Its columns and rows stay.'),

  'table-added': safe('A table file is added.'),
  'settings-changed': safe(
    'A description, labels, clustering, readers, writers or a like setting changes.',
  ),
  'expiry-removed': safe(
    'An expiry is removed from the file.',
    'Terraform does nothing, so the data goes on expiring. Clear the expiry with ALTER TABLE too.',
  ),
  'unmanaged-setting-changed': safe(
    'Outside a catalog, a setting changes that your own Terraform may apply.',
    'It is not judged, so read the plan for this one.',
  ),
  'kind-changed': unsafe(
    'replaces-table',
    'A table, view, materialized view or external table becomes another of these.',
    'BigQuery cannot do that in place. The apply fails, or the table is deleted with all its rows.',
    'Add the new one under another name, and remove the old one in a later change.',
  ),
  'storage-changed': unsafe(
    'replaces-table',
    'Encryption is added or removed, or a BigLake, replication or foreign type setting, an external schema or a materialized view’s query changes.',
    `Where your Terraform applies this setting: ${REPLACED}`,
    NEW_TABLE,
  ),
  'encryption-key-changed': unsafe(
    'lifts-protection',
    'A table’s encryption key, or a dataset’s default one, becomes another.',
    'Whoever controls the new key controls the data, and BigQuery must be allowed to use it.',
    'Keep the key, and rotate it in Cloud KMS.',
  ),
  'resource-tag-removed': unsafe(
    'lifts-protection',
    'A resource tag of a table or dataset is removed, or gets another value.',
    'Grants and denials that depend on the tag stop applying.',
    'Keep the tag until no policy refers to it.',
  ),
  'external-source-changed': safe(
    'An external table gets other files or format options.',
    'No file is touched, but queries may return other rows.',
  ),
  'table-removed': unsafe(
    'drops-data',
    'A table file is deleted.',
    FORGOTTEN,
    'Keep the file until nothing reads the table.',
  ),
  'table-moved': unsafe(
    'replaces-table',
    'A table file is deleted, and one with mostly the same columns is added.',
    'BigQuery cannot rename through Terraform: the new table is empty, and the old one is treated as deleted.',
    NEW_TABLE,
  ),
  'partition-column-changed': unsafe(
    'replaces-table',
    'The partitioning column is set, changed or removed.',
    REPLACED,
    NEW_TABLE,
  ),
  'partitioning-changed': unsafe(
    'rejected',
    'The unit or range of partitioning changes, or partitioning by ingestion time.',
    REFUSED,
    NEW_TABLE,
  ),
  'partition-expiry-shortened': unsafe(
    'drops-data',
    'The expiry of partitions is set or lowered.',
    'BigQuery deletes every older partition at once.',
    'Copy the older partitions elsewhere first.',
  ),
  'table-expiry-shortened': unsafe(
    'drops-data',
    'The table’s expiry is set or brought forward.',
    'BigQuery deletes the table at that time, in spite of deletion protection.',
    'Leave it out, and remove the table when nothing reads it.',
  ),
  'deletion-protection-lifted': unsafe(
    'lifts-protection',
    '`deletionProtection` becomes false.',
    'A later apply can delete or replace the table.',
    'Lift it only just before such a change, and restore it afterwards.',
  ),

  'view-added': safe('A view is added.'),
  'view-changed': safe('A view’s query changes. What that does to its columns is listed apart.'),
  'view-column-added': safe('A view gains a column, through `SELECT *` too.'),
  'view-broken': unsafe(
    'rejected',
    'A view’s query has an error after the change, whichever file changed. No approval lifts this.',
    'BigQuery refuses a new query like this. One that is deployed fails when someone next reads it.',
    'Mend the view in this same change, or keep what it reads.',
  ),
  'view-still-broken': safe(
    'A change reaches a view whose query had an error before, and still has one.',
    'What the change does to it cannot be told. `headrace schema check` shows the error.',
  ),
  'view-column-removed': unsafe(
    'breaks-readers',
    'A view loses a column or a nested field, through `SELECT *` too.',
    READERS,
    'Keep the column in the view, under an alias or as a NULL of its type, until nothing reads it.',
  ),
  'view-column-retyped': unsafe(
    'breaks-readers',
    'A view’s column gets another type, or becomes or stops being an array.',
    READERS,
    'CAST it to the old type in the view, and give the new one another name.',
  ),
  'view-column-redirected': unsafe(
    'breaks-readers',
    'A view reads a column whose name passes to another column, as in a swap, or in a subquery that loses its own.',
    'The view still works, but reads other values under that name.',
    'In this same change, make the view say which column it means. If that one is dropped, keep it or take it out of the view.',
  ),
  'view-not-judged': unsafe(
    'unknown',
    'A view that cannot be fully analysed may use a column that goes or changes type.',
    'The view may fail when someone next reads it.',
    'Read the query, and approve this if it does not need the column.',
  ),
  'view-columns-unknown': unsafe(
    'unknown',
    'A view that was fully checked no longer can be, or one whose columns are not all known gets another query.',
    'Its columns may go or change type unseen, and what reads it may then fail.',
    'Mend the cause if it is a slip. If not, read the query, and approve this if its readers keep their columns.',
  ),
  'view-partly-judged': safe(
    'A view that cannot be fully analysed changes but keeps its columns’ names, or reads a table that loses a column which it does not name.',
    'Its columns may change unseen, so query it after the deploy.',
  ),
  'view-removed': unsafe(
    'breaks-readers',
    'A view’s file is deleted.',
    `Once this is approved, the deploy deletes the view. ${READERS}`,
    'Keep the file until nothing reads the view.',
  ),
  'view-expiry-shortened': unsafe(
    'breaks-readers',
    'A view’s expiry is set or brought forward.',
    `BigQuery deletes the view at that time. ${READERS}`,
    'Leave it out, and remove the view when nothing reads it.',
  ),
  'view-replaced': safe(
    'A materialized view gets another query, layout or base table, or a view becomes or stops being materialized.',
    'The deploy deletes the view and creates it again. It cannot be read in between, grants made on it by hand go, and stored rows are computed afresh, which is billed.',
  ),
  'view-authorized': safe(
    'A view is authorized on a dataset.',
    'Whoever can read the view can read what it selects from that dataset.',
  ),
  'view-unauthorized': unsafe(
    'breaks-readers',
    'A view is no longer authorized on a dataset.',
    'The view fails for those who cannot read that dataset themselves.',
    'Keep it until the view’s readers have other access.',
  ),

  'dataset-added': safe('A dataset file is added, for a new dataset.'),
  'default-expiry-changed': safe(
    'A dataset’s default expiry is set or changed.',
    'Tables created from now on get it, and lose their data when it is up.',
  ),
  'default-expiry-removed': safe(
    'A dataset’s default expiry is removed.',
    'Tables created from now on keep their data. The others go on expiring.',
  ),
  'setting-left-out': safe(
    '`isCaseInsensitive` or `storageBillingModel` is removed from the file.',
    'Terraform does nothing, so the live value stays. To change it, state the new one.',
  ),
  'default-key-removed': unsafe(
    'lifts-protection',
    'A dataset’s default encryption key is removed.',
    'New tables are not encrypted with your key, and Terraform plans to replace each table that inherited it.',
    'Keep it, or first give those tables the key as their own "encryptionConfiguration".',
  ),
  'default-collation-changed': unsafe(
    'rejected',
    'A dataset’s default collation is set, changed or removed.',
    'The stack gives it to each STRING column that has none, and BigQuery is expected to refuse that for a column that exists.',
    'First give each table its present "defaultCollation", which is "" for none.',
  ),
  'case-sensitivity-changed': unsafe(
    'unknown',
    '`isCaseInsensitive` changes.',
    'Switched off, it breaks queries that spell a name in another case. Switched on, names that differ only in case clash.',
    'Check the names, and the queries that use them, first.',
  ),
  'billing-model-changed': unsafe(
    'unknown',
    '`storageBillingModel` changes.',
    'The bill may rise or fall, and the model cannot be changed again for 14 days.',
    'Compare both prices in INFORMATION_SCHEMA.TABLE_STORAGE first.',
  ),
  'dataset-removed': unsafe(
    'drops-data',
    'A dataset’s file is deleted, and it has no tables or views left.',
    FORGOTTEN,
    'Keep the file until the dataset is empty.',
  ),
  'environment-removed': unsafe(
    'drops-data',
    'A dataset is no longer deployed to an environment.',
    'There, Terraform forgets the dataset and its tables, and takes back its grants. The data stays, unmanaged.',
    'Keep the environment in the list until nothing there reads the dataset.',
  ),
  'dataset-relocated': unsafe(
    'replaces-table',
    'A dataset’s location changes.',
    'Unless it is in that location already, Terraform tries to delete the dataset and create it again. That fails while it has tables, so the plan guard stops it even when approved.',
    NEW_PLACE,
  ),
  'time-travel-shortened': unsafe(
    'lifts-protection',
    '`maxTimeTravelHours` is lowered.',
    'Dropped tables and columns can be restored for less long.',
    'Keep the window, or take snapshots.',
  ),

  'bucket-added': safe('A bucket file is added.'),
  'retention-locked': safe(
    'A retention policy is locked.',
    'This can never be undone, and the period can never be lowered.',
  ),
  'bucket-removed': unsafe(
    'drops-data',
    'A bucket file is deleted or renamed.',
    FORGOTTEN,
    'Keep the file until the bucket is empty.',
  ),
  'bucket-relocated': unsafe(
    'replaces-table',
    'A bucket’s location changes.',
    'Terraform deletes the bucket and creates it again, unless it is in that location already.',
    NEW_PLACE,
  ),
  'lifecycle-deletes-more': unsafe(
    'drops-data',
    'A lifecycle rule deletes objects that none did before.',
    'Cloud Storage deletes every object that matches, old ones included.',
    'Narrow the rule with matchesPrefix, or use SetStorageClass.',
  ),
  'versioning-disabled': unsafe(
    'lifts-protection',
    'Versioning is switched off.',
    'An object that is overwritten or deleted keeps no earlier version.',
    'Keep it, with a lifecycle rule on numNewerVersions.',
  ),
  'retention-shortened': unsafe(
    'lifts-protection',
    'A retention period is lowered or removed.',
    'Objects can be deleted sooner.',
    'Keep it, and put short-lived objects in another bucket.',
  ),
  'retention-unlocked': unsafe(
    'replaces-table',
    'A locked retention policy is unlocked.',
    'Terraform deletes the bucket and creates it again.',
    NEW_PLACE,
  ),
  'locked-retention-shortened': unsafe(
    'rejected',
    'A locked retention period is lowered or removed.',
    'Cloud Storage refuses.',
    NEW_PLACE,
  ),
};

export type DiffRule = keyof typeof DIFF_RULES;
