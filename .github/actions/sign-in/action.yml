name: Sign in to Google Cloud
description: Signs in without a key, or says in the job summary why the job is skipped.
inputs:
  environment:
    description: An environment of infra/environments.json.
    required: true
  identity:
    description: github-plan, github-test or github-deploy.
    required: true
outputs:
  done:
    description: Whether it signed in.
    value: ${{ steps.settings.outputs.provider != '' }}
runs:
  using: composite
  steps:
    - id: settings
      run: npx tsx tools/delivery/src/main.ts sign-in
      shell: bash
      env:
        ENVIRONMENT: ${{ inputs.environment }}
        IDENTITY: ${{ inputs.identity }}
    - if: steps.settings.outputs.provider != ''
      uses: google-github-actions/auth@7c6bc770dae815cd3e89ee6cdf493a5fab2cc093 # v3.0.0
      with:
        workload_identity_provider: ${{ steps.settings.outputs.provider }}
        service_account: ${{ steps.settings.outputs.account }}
    - if: steps.settings.outputs.provider != ''
      run: gcloud auth configure-docker "$REGISTRY" --quiet
      shell: bash
      env:
        REGISTRY: ${{ steps.settings.outputs.registry }}
