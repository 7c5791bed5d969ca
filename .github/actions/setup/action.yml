name: Set up
description: Installs Node, Terraform and the workspace.
inputs:
  emulators:
    description: Also prepare for the tests that run Flink and the emulators.
    default: 'false'
runs:
  using: composite
  steps:
    - uses: actions/setup-node@v5
      with:
        node-version: 22
        cache: npm
    - uses: hashicorp/setup-terraform@v3
      with:
        terraform_version: 1.11.4
        terraform_wrapper: false
    # Java, Maven and Go come with the runner.
    - if: inputs.emulators == 'true'
      id: python
      uses: actions/setup-python@v6
      with:
        python-version: '3.11'
    - if: inputs.emulators == 'true'
      uses: actions/cache@v4
      with:
        path: ~/.cache/headrace
        key: tools-${{ steps.python.outputs.python-version }}-${{ hashFiles('e2e/src/support/*', 'libs/runtime/src/flink/job-server.ts') }}
    - run: npm ci
      shell: bash
