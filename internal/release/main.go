// Command release builds an archive for each platform in dist/, with their checksums.
//
//	go run ./internal/release [OS/ARCH ...]
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

func main() {
	platforms := os.Args[1:]
	if len(platforms) == 0 {
		platforms = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64"}
	}
	if err := release(platforms); err != nil {
		log.Fatal(err)
	}
}

func release(platforms []string) error {
	if err := os.MkdirAll("dist", 0o777); err != nil {
		return err
	}
	var sums []byte
	for _, platform := range platforms {
		name, archive, err := build(platform)
		if err == nil {
			err = os.WriteFile(filepath.Join("dist", name), archive, 0o666)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Println(filepath.Join("dist", name))
	}
	return os.WriteFile("dist/SHA256SUMS", sums, 0o666)
}

func build(platform string) (name string, archive []byte, err error) {
	stage, err := os.MkdirTemp("", "spillway-release")
	if err != nil {
		return "", nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(stage)) }()
	system, processor, _ := strings.Cut(platform, "/")
	name = "spillway-" + system + "-" + processor
	folder := filepath.Join(stage, name)
	if err := copyManual(folder); err != nil {
		return "", nil, err
	}
	compile := exec.CommandContext(context.Background(), "go", "build", "-ldflags=-s -w", "-o", folder, "./cmd/spillway")
	compile.Env, compile.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor), os.Stderr
	// In GOFLAGS, so that a caller can turn it off and reuse the build cache.
	compile.Env = append(compile.Env, "GOFLAGS=-trimpath "+os.Getenv("GOFLAGS"))
	if err := compile.Run(); err != nil {
		return "", nil, err
	}
	var packed bytes.Buffer
	suffix, err := pack(&packed, os.DirFS(stage), system)
	return name + suffix, packed.Bytes(), err
}

func copyManual(folder string) (err error) {
	for _, dir := range []string{"docs", "examples"} {
		err = errors.Join(err, os.CopyFS(filepath.Join(folder, dir), os.DirFS(dir)))
	}
	for _, file := range []string{"README.md", "LICENSE"} {
		content, readErr := os.ReadFile(file)
		err = errors.Join(err, readErr, os.WriteFile(filepath.Join(folder, file), content, 0o666))
	}
	return err
}

func pack(w io.Writer, files fs.FS, system string) (suffix string, err error) {
	if system == "windows" {
		archive := zip.NewWriter(w)
		return ".zip", errors.Join(archive.AddFS(files), archive.Close())
	}
	squeezed := gzip.NewWriter(w)
	archive := tar.NewWriter(squeezed)
	return ".tar.gz", errors.Join(archive.AddFS(files), archive.Close(), squeezed.Close())
}
