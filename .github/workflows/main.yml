name: Main

on:
  push:
    branches: [main]
  workflow_dispatch:
    inputs:
      approvals-base:
        description: Count the approvals added after this commit. Leave it empty for the last deployed one.

permissions: {}

env:
  APPROVALS_BASE: ${{ inputs.approvals-base }}

# Each job has a queue of its own, so a deploy that waits for its reviewers holds up no other job.
# GitHub drops a waiting job when a newer one comes, and that one covers both.
jobs:
  check:
    if: github.ref == 'refs/heads/main'
    # One at a time, so that commits reach the deploys in order.
    concurrency: check-${{ github.ref }}
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@08c6903cd8c0fde910a37f88322edcfb5dd907a8 # v5.0.0
        with: { persist-credentials: false }
      - uses: ./.github/actions/setup
        with: { emulators: true }
      - run: .ci/run

  # Kept with the run, and never published. It does not sign in, so it has no row counts or runs.
  site:
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@08c6903cd8c0fde910a37f88322edcfb5dd907a8 # v5.0.0
        with: { fetch-depth: 0, persist-credentials: false }
      - uses: ./.github/actions/setup
      - run: npx headrace docs --no-warehouse --out dist/site
      - uses: actions/upload-artifact@b7c566a772e6b6bfb58ed0dc250532a479d7789f # v6.0.0
        with:
          name: site
          path: dist/site
          if-no-files-found: error
          retention-days: 30
          overwrite: true

  dev:
    needs: check
    concurrency: deploy-dev
    runs-on: ubuntu-24.04
    timeout-minutes: 150
    environment: dev
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@08c6903cd8c0fde910a37f88322edcfb5dd907a8 # v5.0.0
        with: { fetch-depth: 0, persist-credentials: false }
      - uses: ./.github/actions/deploy
        with: { environment: dev }

  prod:
    needs: dev
    concurrency: deploy-prod
    runs-on: ubuntu-24.04
    timeout-minutes: 150
    environment: prod
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@08c6903cd8c0fde910a37f88322edcfb5dd907a8 # v5.0.0
        with: { fetch-depth: 0, persist-credentials: false }
      - uses: ./.github/actions/deploy
        with: { environment: prod }
