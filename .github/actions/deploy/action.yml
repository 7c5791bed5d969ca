name: Deploy
description: Deploys what has changed since the environment's last successful deploy, and tests it there.
inputs:
  environment:
    description: An environment of infra/environments.json.
    required: true
runs:
  using: composite
  steps:
    - uses: ./.github/actions/setup
    - id: sign-in
      uses: ./.github/actions/sign-in
      with: { environment: '${{ inputs.environment }}', identity: github-deploy }
    - if: steps.sign-in.outputs.done == 'true'
      run: npx tsx tools/delivery/src/main.ts deploy
      shell: bash
      env:
        ENVIRONMENT: ${{ inputs.environment }}
    - id: tester
      if: steps.sign-in.outputs.done == 'true'
      uses: ./.github/actions/sign-in
      with: { environment: '${{ inputs.environment }}', identity: github-test }
    - if: steps.tester.outputs.done == 'true'
      run: npx tsx tools/delivery/src/main.ts system-test
      shell: bash
      env:
        ENVIRONMENT: ${{ inputs.environment }}
