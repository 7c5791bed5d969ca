# The findings of zizmor that are choices. tools/delivery/src/scanners.test.ts fails on any other.
rules:
  self-repository:
    # It asks for `uses: $/...`, which actionlint 1.7.12 refuses. Each job here checks out the commit
    # that its workflow came from and then runs that commit's scripts, so `./` trusts nothing more.
    disable: true
