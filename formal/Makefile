# Checks every .v file here, each after those that it imports, and then audits Checked.v.
# For one file and its imports: make proofs/Sums.vo
SOURCES := $(wildcard *.v statements/*.v proofs/*.v)
OBJECTS := $(SOURCES:.v=.vo)
PROJECT := $(shell cat _CoqProject)

ifeq ($(shell command -v coqc),)
ifneq ($(MAKECMDGOALS),clean)
$(error Coq is not installed. On Debian or Ubuntu: sudo apt-get install coq. \
	On a Mac, or elsewhere: opam install coq.8.20.1. Versions 8.16 to 8.20 will do)
endif
endif

.PHONY: all clean
.DELETE_ON_ERROR:

all: .audit
	@cat $<

.audit: audit.sh $(OBJECTS)
	@sh audit.sh $(SOURCES) > $@

# A file that another version of Coq has compiled cannot be loaded.
COMPILER := .coq-$(firstword $(shell coqc --print-version 2>/dev/null))
$(COMPILER):
	@rm -f .coq-*
	@touch $@

%.vo: %.v $(COMPILER)
	@echo "checking $<"
	@coqc -q -noglob -w -deprecated $(PROJECT) $<

.depend: $(SOURCES)
	@coqdep $(PROJECT) $(SOURCES) > $@

clean:
	rm -f *.vo* */*.vo* .*.aux */.*.aux .*.cache .audit .depend .coq-*

ifneq ($(MAKECMDGOALS),clean)
include .depend
endif
