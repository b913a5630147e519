# `make help` lists the targets.

GOLANGCI_LINT_VERSION := v2.15.0
BUF_VERSION := v1.75.0

TOOLS := $(CURDIR)/bin/tools
GOLANGCI_LINT ?= $(TOOLS)/golangci-lint-$(GOLANGCI_LINT_VERSION)
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null)

export PATH := $(PATH):/usr/sbin:$(TOOLS)
export CGO_ENABLED := 1

.PHONY: build example test test-race test-tools lint proto clean help

build: ## Build bin/kervan
	@scripts/need build
	go build -ldflags '-X main.version=$(VERSION)' -o bin/kervan ./cmd/kervan

example: build ## Plan the example and write plan.html and plan.csv
	bin/kervan solve examples/izmir --out plan.html --out plan.csv

test: test-tools ## Run the tests; set KERVAN_DATA to add those on public data
	go test ./...

PACKAGES ?= ./...
test-race: test-tools ## Run the tests of PACKAGES under the race detector
	go test -race -timeout 30m $(TESTFLAGS) $(PACKAGES)

test-tools:
	@scripts/need build redis chromium

lint: $(GOLANGCI_LINT) ## Run go vet and golangci-lint
	@scripts/need build
	go vet ./...
	$(GOLANGCI_LINT) run ./...

$(TOOLS)/golangci-lint-%:
	GOBIN=$(TOOLS) go install -ldflags '-s -w' github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$*
	mv $(TOOLS)/golangci-lint $@

proto: ## Regenerate the Go code in proto/
	GOBIN=$(TOOLS) go install google.golang.org/protobuf/cmd/protoc-gen-go
	PATH="$(TOOLS):$$PATH" go run github.com/bufbuild/buf/cmd/buf@$(BUF_VERSION) generate

clean: ## Remove what the other targets made
	rm -rf bin dist plan.html plan.csv

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "%-14s %s\n", $$1, $$2 }' Makefile
