<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.mcdata</groupId>
    <artifactId>mcdata-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>mcdata-sip</artifactId>
  <description>McDataClient: the on-network client, over a JAIN-SIP user agent</description>

  <dependencies>
    <dependency>
      <groupId>io.mcdata</groupId>
      <artifactId>mcdata-core</artifactId>
    </dependency>
    <dependency>
      <groupId>io.mcdata</groupId>
      <artifactId>mcdata-mime</artifactId>
    </dependency>
    <dependency>
      <groupId>io.mcdata</groupId>
      <artifactId>mcdata-msrp</artifactId>
    </dependency>
    <dependency>
      <groupId>javax.sip</groupId>
      <artifactId>jain-sip-ri</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.mockito</groupId>
      <artifactId>mockito-core</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
