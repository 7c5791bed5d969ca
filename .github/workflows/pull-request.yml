name: Pull request

on: pull_request

permissions: {}

concurrency:
  group: pull-request-${{ github.event.number }}
  cancel-in-progress: true

env:
  BASE: origin/${{ github.base_ref }}

jobs:
  affected:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@08c6903cd8c0fde910a37f88322edcfb5dd907a8 # v5.0.0
        with: { fetch-depth: 0, persist-credentials: false }
      - uses: ./.github/actions/setup
        with: { emulators: true }
      - run: npx nx affected --base="$BASE" -t lint typecheck format-check unused test build

  schemas:
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    permissions:
      contents: read
      pull-requests: write
    steps:
      - uses: actions/checkout@08c6903cd8c0fde910a37f88322edcfb5dd907a8 # v5.0.0
        with: { fetch-depth: 0, persist-credentials: false }
      - uses: ./.github/actions/setup
      - run: npx headrace schema check --format github
      - if: ${{ !cancelled() }}
        run: npx tsx tools/delivery/src/main.ts schema-diff
        env:
          GITHUB_TOKEN: ${{ github.token }}
          PULL_REQUEST: ${{ github.event.number }}

  plan:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        environment: [dev, prod]
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@08c6903cd8c0fde910a37f88322edcfb5dd907a8 # v5.0.0
        with: { fetch-depth: 0, persist-credentials: false }
      - uses: ./.github/actions/setup
      - id: sign-in
        uses: ./.github/actions/sign-in
        with: { environment: '${{ matrix.environment }}', identity: github-plan }
      - if: steps.sign-in.outputs.done == 'true'
        run: npx tsx tools/delivery/src/main.ts plan
        env:
          ENVIRONMENT: ${{ matrix.environment }}
