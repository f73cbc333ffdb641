<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.mcdata</groupId>
    <artifactId>mcdata-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>mcdata-security</artifactId>
  <description>TS 33.180: protected payloads, MIKEY-SAKKE and key material</description>

  <dependencies>
    <dependency>
      <groupId>io.mcdata</groupId>
      <artifactId>mcdata-codec</artifactId>
    </dependency>
    <dependency>
      <groupId>org.bouncycastle</groupId>
      <artifactId>bcprov-jdk18on</artifactId>
    </dependency>
  </dependencies>
</project>
