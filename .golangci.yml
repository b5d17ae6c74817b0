version: "2"
linters:
  default: standard
  enable: [bodyclose, errorlint, gocritic, nilerr, revive, unconvert, unparam, usestdlibvars]
  settings:
    gocritic:
      disabled-checks: [captLocal] # formulas keep their papers' symbols
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
