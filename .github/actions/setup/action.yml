name: Set up
description: Installs Node, Terraform and the workspace.
inputs:
  emulators:
    description: Also prepare for the tests that run Flink, Prism, the emulators and the scanners.
    default: 'false'
runs:
  using: composite
  steps:
    - uses: actions/setup-node@a0853c24544627f65ddf259abe73b1d18a591444 # v5.0.0
      with:
        node-version: 22
        # Any job on main can write a cache, so a job that signs in restores none.
        cache: ${{ inputs.emulators == 'true' && 'npm' || '' }}
        package-manager-cache: false
    - uses: hashicorp/setup-terraform@b9cd54a3c349d3f38e8881555d616ced269862dd # v3.1.2
      with:
        terraform_version: 1.11.4
        terraform_wrapper: false
    # Java, Maven and Go come with the runner, and so does the pip that fetches the SQL analyser.
    # A job without the cache fetches it afresh (8 MB) if it meets a view, and checks its hash.
    - if: inputs.emulators == 'true'
      id: python
      uses: actions/setup-python@e797f83bcb11b83ae66e0230d6156d7c80228e7c # v6.0.0
      with:
        python-version: '3.11'
    - if: inputs.emulators == 'true'
      uses: actions/cache@0057852bfaa89a56745cba8c7296529d2fc39830 # v4.3.0
      with:
        path: ~/.cache/headrace
        key: tools-${{ steps.python.outputs.python-version }}-${{ hashFiles('e2e/src/support/*', 'infra/requirements.txt', 'libs/runtime/src/flink/*', 'libs/views/src/analyser/install.ts', 'tools/delivery/requirements.txt', 'tools/delivery/src/scanners.test.ts', 'tools/test-support/src/*') }}
    # Prism listens on every interface, so its tests give it a network of its own with `unshare -rn`.
    - if: inputs.emulators == 'true'
      run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      shell: bash
    - run: npm ci
      shell: bash
