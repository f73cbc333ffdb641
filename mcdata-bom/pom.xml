<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <!-- It has no parent, so that importing it sets no other library's version. -->
  <groupId>io.mcdata</groupId>
  <artifactId>mcdata-bom</artifactId>
  <version>0.1.0</version>
  <packaging>pom</packaging>
  <description>The versions of the MCData modules</description>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>io.mcdata</groupId>
        <artifactId>mcdata-codec</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.mcdata</groupId>
        <artifactId>mcdata-mime</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.mcdata</groupId>
        <artifactId>mcdata-security</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.mcdata</groupId>
        <artifactId>mcdata-core</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.mcdata</groupId>
        <artifactId>mcdata-store</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.mcdata</groupId>
        <artifactId>mcdata-msrp</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.mcdata</groupId>
        <artifactId>mcdata-sip</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.mcdata</groupId>
        <artifactId>mcdata-offnet</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.mcdata</groupId>
        <artifactId>mcdata-oidc</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.mcdata</groupId>
        <artifactId>mcdata-testkit</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-clean-plugin</artifactId>
          <version>3.5.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-install-plugin</artifactId>
          <version>3.2.0</version>
        </plugin>
        <plugin>
          <groupId>com.diffplug.spotless</groupId>
          <artifactId>spotless-maven-plugin</artifactId>
          <version>3.11.0</version>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>
</project>
