# The package is installed into build/library, so that no target touches your own R library.
LIBRARY := $(CURDIR)/build/library
JAR := inst/java/latentvol.jar
MVN := mvn -B -q -f java/pom.xml
WITH_LIBRARY := R_LIBS="$(LIBRARY)$(if $(R_LIBS),:$(R_LIBS))"
RSCRIPT := $(WITH_LIBRARY) Rscript
# Error Prone reaches into the compiler, which runs in Maven's own JVM.
JAVAC_EXPORTS := $(foreach p,api code comp file main model parser processing tree util,\
	--add-opens=jdk.compiler/com.sun.tools.javac.$(p)=ALL-UNNAMED)

.PHONY: demo install test test-quick test-java test-r test-newest lint format docs dist check bench bench-java \
	vignettes reproduce contest site clean local need-run need-build need-develop need-site
.NOTPARALLEL:

demo: local
	$(RSCRIPT) tools/demo.R build

# Only a tarball has the vignettes built.
install: dist
	R CMD INSTALL latentvol_*.tar.gz

test: test-java test-r lint

# For the working loop: the quick R tests of the core, or of other files, as in `make test-quick TESTS=read`.
TESTS := ^(loglik|fit|decode|forecast|display|read|returns|mistakes|distributions)$$
test-quick: need-develop $(JAR)
	mkdir -p "$(LIBRARY)"
	R CMD INSTALL --no-docs --no-test-load --no-byte-compile --library="$(LIBRARY)" .
	LATENTVOL_QUICK=true LATENTVOL_SHARED= $(RSCRIPT) tools/test.R '$(TESTS)'

test-java: need-run
	mvn -B -ntp -f java/pom.xml test

test-r: need-develop local
	$(RSCRIPT) tools/test.R

# The R tests on the newest R, from conda-forge.
test-newest: $(JAR)
	tools/test-newest.sh

lint: need-develop local
	$(MVN) spotless:check checkstyle:check
	rm -rf java/target/strict
	MAVEN_OPTS="$(JAVAC_EXPORTS)" mvn -B -ntp -f java/pom.xml -Pstrict compile > build/strict.log || { cat build/strict.log; false; }
	! grep -E 'WARNING.*[.]java' build/strict.log
	$(RSCRIPT) tools/lint.R

format: need-run
	$(MVN) spotless:apply

docs: need-develop
	Rscript -e 'roxygen2::roxygenise(load_code = "source")'

# The tarball carries the jar, so it has no configure script: on Windows that would call for Rtools.
dist: need-build $(JAR)
	rm -rf latentvol_*.tar.gz build/dist
	mkdir -p build/dist
	tar -cf - --exclude=./.git --exclude=./build --exclude=./java/target --exclude='./configure*' . | tar -xf - -C build/dist
	R CMD build build/dist

check: need-develop dist
	tools/check.sh latentvol_*.tar.gz $(CHECK)

bench: need-develop local
	$(RSCRIPT) bench/run.R $(BENCH)

bench-java: need-run
	$(MVN) -Pjmh test-compile exec:exec

# The papers' vignettes. They need the CRAN package qrmdata, and DATA names the folder of the prices that it lacks.
vignettes: need-develop local
	$(RSCRIPT) tools/vignettes.R "$(or $(DATA),$(or $(LATENTVOL_SHARED),../shared)/data)" $(PARTS)

reproduce: need-develop local
	$(RSCRIPT) reproduce/run.R $(if $(DATA),--data="$(DATA)") $(PARTS)

contest: need-develop local
	$(RSCRIPT) contest/run.R $(if $(DATA),--data="$(DATA)") $(PARTS)

site: need-site local
	$(RSCRIPT) tools/site.R

clean:
	rm -rf build java/target inst/java latentvol_*.tar.gz

local: need-run $(JAR)
	mkdir -p "$(LIBRARY)"
	R CMD INSTALL --library="$(LIBRARY)" .

$(JAR): java/pom.xml $(shell find java/src/main -type f)
	$(MVN) -Dmaven.test.skip=true package
	touch $@

need-run need-build need-develop need-site:
	@tools/setup.sh $(@:need-%=%)
