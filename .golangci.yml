version: "2"
linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - gocyclo
    - lll
    - nilnesserr
    - unconvert
    - wastedassign
  settings:
    gocyclo:
      min-complexity: 20
    lll:
      line-length: 140
      tab-width: 2
  exclusions:
    rules:
      # A table of cases reads best with a case on a line, and an oracle in one piece.
      - path: _test\.go
        linters: [gocyclo, lll]
formatters:
  enable:
    - gofmt
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
