# For a part: make test-java JAVA_JDKS=17 JAVA_TESTS=ClientTest
#             make bench-java JAVA_JDKS=25 JAVA_CASES="next_id batch"
JAVA_JDKS := 25 17

LINT += lint-java
TEST += test-java
BENCH += bench-java
DIST += dist-java

# In a recipe, $(call JDK,25); sets $$jdk to that JDK's home, or fails.
JDK = jdk=$$(bindings-ffi/java/find-jdk $(1))
# Maven runs on 25, since one class needs the foreign function API. The jar runs on 17.
FIND_MAVEN = $(call NEED,mvn:maven); $(call JDK,25)
MAVEN = $(FIND_MAVEN); $(RUN_MAVEN)
RUN_MAVEN = env JAVA_HOME=$$jdk \
  MAVEN_OPTS="--enable-native-access=ALL-UNNAMED --sun-misc-unsafe-memory-access=allow $(BRIEF_JVM) $${MAVEN_OPTS:-}" \
  mvn --batch-mode --no-transfer-progress
# For a JVM that ends before its optimising compiler would pay.
BRIEF_JVM := -XX:TieredStopAtLevel=1 -XX:+UseSerialGC
JAVA_PROJECT := --file bindings-ffi/java/pom.xml
JAVA_NATIVE := target/release/librimeid_ffi.so
JAVA_GENERATED := build/java/generated
JAVA_KOTLIN := $(JAVA_GENERATED)/kotlin/rimeid.kt
JAVA_JAR := dist/java/rimeid-$(VERSION).jar
JAVA_SOURCES := $(shell find bindings-ffi/java/src benches/java/src -name '*.java')
JAVA_FORMAT_VERSION := 1.28.0
JAVA_FORMAT := $(TOOLS)/google-java-format-$(JAVA_FORMAT_VERSION)-all-deps.jar
# As JNA names platforms.
JAVA_PLATFORM := $(shell uname -sm | tr 'A-Z _' 'a-z--')
.PHONY: java-17 java-api java-format

java-17:
	@bindings-ffi/java/find-jdk 17 &>/dev/null || $(call NEED,javac-17:openjdk-17-jdk-headless)

# Its date changes only with its text, so that most changes to the library compile no Kotlin.
$(JAVA_KOTLIN): $(JAVA_NATIVE) bindings-ffi/uniffi.toml | codegen
	$(CODEGEN) kotlin $< build/java/uniffi
	install -CDm644 build/java/uniffi/rimeid/internal/rimeid.kt $@

$(JAVA_GENERATED)/compiled: $(JAVA_KOTLIN) bindings-ffi/java/pom.xml
	rm -rf $(JAVA_GENERATED)/classes
	$(MAVEN) --quiet $(JAVA_PROJECT) kotlin:compile
	touch $@

# javac's lints and its Javadoc checks run here, as errors.
$(JAVA_JAR): $(JAVA_NATIVE) $(JAVA_GENERATED)/compiled $(shell find bindings-ffi/java/src/main)
	rm -rf build/java/maven
	install -Ds $< $(JAVA_GENERATED)/native/rimeid/internal/$(JAVA_PLATFORM)/librimeid.so
	$(MAVEN) --quiet $(JAVA_PROJECT) -Dmaven.test.skip package
	rm -rf $(@D) && mkdir -p $(@D)/sources
	$(call JDK,25); $$jdk/bin/jar --create --file $(@D)/sources/rimeid-$(VERSION)-sources.jar \
	  -C bindings-ffi/java/src/main/java .
	cp build/java/maven/dependency/*.jar build/java/maven/$(@F) $(@D)

dist-java: $(JAVA_JAR)

test-java: dist-java java-17 server-binary
	@$(call NEED,faketime:faketime)
	for version in $(JAVA_JDKS); do \
	  rm -rf build/java/maven/{state,failsafe-reports}; \
	  $(call JDK,$$version); jvm=$$jdk/bin/java; \
	  $(FIND_MAVEN); $(WITH_COORDINATORS) $(RUN_MAVEN) $(JAVA_PROJECT) -Djvm=$$jvm $(JAVA_TESTS:%=-Dit.test=%) \
	    compiler:testCompile failsafe:integration-test failsafe:verify; \
	done

$(JAVA_FORMAT):
	$(MAVEN) --quiet $(JAVA_PROJECT) dependency:copy -DoutputDirectory=$(TOOLS) \
	  -Dartifact=com.google.googlejavaformat:google-java-format:$(JAVA_FORMAT_VERSION):jar:all-deps

java-format: $(JAVA_FORMAT)
	@$(call JDK,25); $$jdk/bin/java $(BRIEF_JVM) -jar $< --replace $(JAVA_SOURCES)

java-api: dist-java
	bindings-ffi/java/list-api $(JAVA_JAR) > bindings-ffi/java/api.txt

lint-java: dist-java $(JAVA_FORMAT)
	@$(call JDK,25); $$jdk/bin/java $(BRIEF_JVM) -jar $(JAVA_FORMAT) --dry-run --set-exit-if-changed $(JAVA_SOURCES) \
	  || { echo "Those files are not formatted: run make java-format" >&2; exit 1; }
	@bindings-ffi/java/list-api $(JAVA_JAR) | diff -u bindings-ffi/java/api.txt - \
	  || { echo "Java's API has changed: if that is meant, run make java-api" >&2; exit 1; }

build/java/bench/built: benches/java/pom.xml $(shell find benches/java/src) | dist-java
	rm -rf $(@D)
	$(MAVEN) --quiet --file $< -Drimeid.version=$(VERSION) compiler:compile dependency:copy-dependencies
	touch $@

bench-java: dist-java java-17 build/java/bench/built | build/bench
	for version in $(JAVA_JDKS); do \
	  $(call JDK,$$version); \
	  quiet=$$( ((version < 23)) || echo --sun-misc-unsafe-memory-access=allow); \
	  $$jdk/bin/java --enable-native-access=ALL-UNNAMED $$quiet \
	    -cp 'build/java/bench/classes:build/java/bench/dependency/*:dist/java/*' \
	    bench.Main $(JAVA_CASES) > build/bench/java$$version.jsonl; \
	done
