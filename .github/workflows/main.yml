name: Main

on:
  push:
    branches: [main]
  workflow_dispatch:
    inputs:
      approvals-base:
        description: Count the approvals added after this commit. Leave it empty for the last deployed one.

permissions: {}

# One deploy at a time. GitHub drops a waiting run when a newer one comes, and that one covers both.
concurrency:
  group: deploy
  cancel-in-progress: false

env:
  APPROVALS_BASE: ${{ inputs.approvals-base }}

jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v5
        with: { persist-credentials: false }
      - uses: ./.github/actions/setup
        with: { emulators: true }
      - run: .ci/run

  dev:
    needs: check
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    environment: dev
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v5
        with: { fetch-depth: 0, persist-credentials: false }
      - uses: ./.github/actions/deploy
        with: { environment: dev }

  prod:
    needs: dev
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    environment: prod
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v5
        with: { fetch-depth: 0, persist-credentials: false }
      - uses: ./.github/actions/deploy
        with: { environment: prod }
