version: 2
updates:
  - package-ecosystem: npm
    directory: /
    schedule: { interval: weekly }
    cooldown: { default-days: 7 }
    groups:
      nx: { patterns: [nx, '@nx/*'] }
      others: { patterns: ['*'], update-types: [minor, patch] }
    ignore:
      # These must stay the versions that the Beam SDK itself uses.
      - { dependency-name: protobufjs, update-types: ['version-update:semver-major'] }
      - { dependency-name: long, update-types: ['version-update:semver-major'] }
  - package-ecosystem: github-actions
    directories: [/, /.github/actions/*]
    schedule: { interval: weekly }
    cooldown: { default-days: 7 }
  - package-ecosystem: docker
    directory: /tools/build
    schedule: { interval: weekly }
    cooldown: { default-days: 7 }
