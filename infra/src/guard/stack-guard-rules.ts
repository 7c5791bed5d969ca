// What the guard inside a stack allows, in Terraform's language. See column-record.ts for the data.
// No name is written into an expression. Large maps are only indexed: a function that was given one
// would walk it whole, once for each table.

const MOST_SHOWN = 20;

const expression = (text: string): string => `\${${text.replace(/\s*\n\s*/g, ' ')}}`;

const LOCALS = {
  guard_last:
    'merge({ columns = {}, types = {}, marks = {}, spent = {}, views = {} }, jsondecode(local.guard_last_json))',

  // A record without types or marks cannot show that a retype or a swap is done, so it counts as pending.
  guard_pending: `[
    for move in local.guard_files.moves : move
    if strcontains(lower(try(local.guard_last.columns[move.table], "")), lower(",\${move.from},"))
      && !strcontains(try(local.guard_last.columns[move.table], ""), ",\${move.done},")
      && !strcontains(try(local.guard_last.marks[move.table], ""), ",\${move.done},")
      && move.done != try("/\${substr(
        local.guard_last.types[move.table],
        index(compact(split(",", local.guard_last.columns[move.table])), move.from),
        1
      )}", "")
  ]`,
  guard_moving: '{ for move in local.guard_pending : move.table => move... }',
  guard_waiting: 'distinct([for move in local.guard_pending : "${move.table}: ${move.words}"])',

  // Most changes only append. A table that lists no columns leaves them to BigQuery.
  guard_changed: `{
    for table, was in local.guard_last.columns :
    table => { was = was, now = local.guard_files.columns[table] }
    if try(!startswith(local.guard_files.columns[table], was) && local.guard_files.columns[table] != ",,", false)
  }`,

  guard_missing: `{
    for table, columns in local.guard_changed : table => [
      for entry in compact(split(",", columns.was)) : entry
      if !strcontains(columns.now, ",\${entry},") && !anytrue([
        for move in try(local.guard_moving[table], []) :
        strcontains(lower(move.carries), lower(",\${split(".", entry)[0]},"))
      ])
    ]
  }`,
  guard_gains: `{
    for table, columns in local.guard_changed : table => anytrue([
      for entry in compact(split(",", columns.now)) :
      !strcontains(entry, ".") && !contains(try(local.guard_moving[table][*].done, []), entry)
      if !strcontains(columns.was, ",\${entry},")
    ])
    if length(local.guard_missing[table]) > 0
  }`,

  // What went with its parent is not named. As for the provider, a removal beside an addition is a rename.
  guard_lost: `flatten([
    for table, columns in local.guard_changed : [
      for entry in local.guard_missing[table] : {
        table = table,
        entry = entry,
        rule = (
          endswith(entry, ".") ? "type-changed" :
          strcontains(entry, ".") ? "nested-column-removed" :
          local.guard_gains[table] ? "column-renamed" : "column-removed"
        )
      }
      if !strcontains(entry, ".") || strcontains(columns.now, ",\${replace(entry, "/([.]|[^.]+)$/", "")},")
    ]
  ])`,

  // A stack that migrates can drop one column and add another, where the provider would replace the table.
  guard_refused: `concat(
    [
      for lost in local.guard_lost :
      { table = lost.table, rule = lost.rule, column = trimsuffix(lost.entry, ".") }
      if !anytrue([
        for rule in [lost.rule, lost.rule == "column-renamed" && local.guard_files.migrates ? "column-removed" : ""] :
        try(local.guard_files.permits["\${lost.table},\${rule},\${lost.entry}"].copies, 0)
          > try(local.guard_last.spent["\${lost.table},\${rule},\${lost.entry}"], 0)
      ])
    ],
    [
      for table, was in local.guard_last.columns :
      { table = table, rule = "table-removed", column = null }
      if local.guard_files.keeps_tables
        && !can(local.guard_files.columns[table]) && !can(local.guard_files.forgotten[table])
        && !can(local.guard_files.views[table])
    ],
    [
      for view in keys(local.guard_last.views) :
      { table = view, rule = "view-removed", column = null }
      if !can(local.guard_files.views[view]) && !can(local.guard_files.columns[view])
        && !can(local.guard_files.forgotten[view]) && !can(local.guard_files.deleted[view])
    ]
  )`,
  guard_rekinded: `concat(
    [for view in keys(local.guard_files.views) : view if can(local.guard_last.columns[view])],
    [for view in keys(local.guard_last.views) : view if can(local.guard_files.columns[view])]
  )`,
  guard_shown: `slice(local.guard_refused, 0, min(length(local.guard_refused), ${MOST_SHOWN}))`,

  // When a column enters the record, the approvals that name it by then are about an earlier life.
  guard_spent: `{
    for key, permit in local.guard_files.permits : key => (
      strcontains(try(local.guard_files.columns[permit.table], ""), ",\${permit.entry},")
        && !strcontains(try(local.guard_last.columns[permit.table], ""), ",\${permit.entry},")
      ? permit.copies
      : min(permit.copies, try(local.guard_last.spent[key], 0))
    )
  }`,
  guard_next_json: `jsonencode({
    columns = local.guard_files.columns, types = local.guard_files.types, marks = local.guard_files.marks,
    spent = local.guard_spent, views = local.guard_files.views
  })`,
};

export const GUARD_LOCALS: Record<string, string> = Object.fromEntries(
  Object.entries(LOCALS).map(([name, text]) => [name, expression(text)]),
);

/** Terraform does not wrap a line that is indented. */
const lines = (line: string): string => `%{ for each in local.guard_shown }\n  ${line}%{ endfor }`;

const RENAME_HINT =
  '%{ if contains(local.guard_shown[*].rule, "column-renamed") }\n\nTo rename a column and keep its values, give the new one:\n  "was": { "name": "OLD_NAME" }\nTo drop one and keep the other columns, approve "column-removed" and use:\n  npx nx deploy infra%{ endif }';

export const REFUSAL: string = [
  `This would %{ if alltrue([for each in local.guard_refused : each.rule == "view-removed"]) }break what reads a view%{ else }lose data%{ endif }, so nothing was changed:${lines(
    '${each.table}: %{ if each.column == null }its file is gone%{ else }column ${each.column} %{ if each.rule == "type-changed" }loses its fields%{ else }is dropped%{ endif }%{ endif }',
  )}%{ if length(local.guard_refused) > ${MOST_SHOWN} }\n  and \${length(local.guard_refused) - ${MOST_SHOWN}} more%{ endif }${RENAME_HINT}`,
  `If this is intended, add to schemas/approvals.json, with your reason. An entry that is older than its column does not count.${lines(
    '{ "table": ${jsonencode(each.table)}, "rule": "${each.rule}", "column": ${jsonencode(each.column)}, "reason": "Say why this is intended." },',
  )}`,
].join('\n\n');

const deployCommand = (environment: string): string =>
  `HEADRACE_ENV=${environment} HEADRACE_BASE=LAST_DEPLOYED npx nx deploy infra`;

/** Terraform would replace the table, or leave two columns with each other's values. */
export const migrationRefusal = (environment: string): string =>
  [
    `Terraform cannot carry a column's values over, so nothing was changed:%{ for each in slice(local.guard_waiting, 0, min(length(local.guard_waiting), ${MOST_SHOWN})) }\n  \${each}%{ endfor }%{ if length(local.guard_waiting) > ${MOST_SHOWN} }\n  and \${length(local.guard_waiting) - ${MOST_SHOWN}} more%{ endif }`,
    `This command migrates the tables, and then deploys:\n  ${deployCommand(environment)}`,
  ].join('\n\n');

/** Terraform would try an update that BigQuery refuses, or delete a table's rows without a snapshot. */
export const kindRefusal = (environment: string): string =>
  [
    'A table would become a view, or a view a table, so nothing was changed:%{ for each in local.guard_rekinded }\n  ${each}%{ endfor }',
    `This command replaces them, once that is approved, and takes a snapshot of a table first:\n  ${deployCommand(environment)}`,
  ].join('\n\n');
