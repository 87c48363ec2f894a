name: Tests

on:
  push:
    branches: [main]
  pull_request:
  # The browser tests run on the newest Home Assistant, which changes without us.
  schedule:
    - cron: "17 4 * * 1"

permissions:
  contents: read

jobs:
  tests:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - run: scripts/test
