# Each target installs what it needs and is missing, with the system's package manager.
.PHONY: demo test lint generate benchmark packages fixtures

demo: bin/auricle
	scripts/setup server
	bin/auricle serve --demo

# The linter runs vet. Leaving out symbols halves the time spent linking.
test: node_modules
	scripts/setup server tests
	go test -timeout 30m -vet=off -ldflags='-s -w' ./...

lint: node_modules
	scripts/setup tests
	go tool -modfile=tools/lint.mod golangci-lint run ./...
	npx eslint .
	npx tsc --checkJs

generate:
	go generate ./...

benchmark:
	scripts/setup server tests
	go test ./e2e -run '^$$' -bench ReferenceStudy -benchtime 1x

# TARGETS="linux/amd64 agent" builds only those.
packages:
	scripts/package $(TARGETS)

# Once for each release, when its schema is final: what later ones must still open and offer.
fixtures:
	scripts/setup server
	go test ./e2e -count=1 -run TestEveryRelease -keep-fixtures

.PHONY: bin/auricle
bin/auricle:
	CGO_ENABLED=0 go build -o $@ ./cmd/auricle

node_modules: package-lock.json
	scripts/setup node
	npm ci --no-audit --no-fund
	touch $@
