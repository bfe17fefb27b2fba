.PHONY: test-mutants

# Removes each limit on a frame's work in turn, and fails unless a test notices.
test-mutants:
	$(GO) run ./tools/internal/mutants
