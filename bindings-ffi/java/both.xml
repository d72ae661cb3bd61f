<?xml version="1.0" encoding="UTF-8"?>
<!-- Builds the two jars in one run, so that the second finds the first before it is installed. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>rimeid</groupId>
  <artifactId>both</artifactId>
  <version>0</version>
  <packaging>pom</packaging>
  <modules>
    <module>pom.xml</module>
    <module>frameworks</module>
  </modules>
</project>
