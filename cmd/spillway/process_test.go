package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/spillway-te/spillway/emulation"
)

// process is one spillway command, killed at the end of its test.
type process struct {
	*exec.Cmd
	t              *testing.T
	stdout, stderr syncBuffer
}

type syncBuffer struct {
	mu     sync.Mutex
	buffer bytes.Buffer
}

func (b *syncBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.Write(p)
}

func (b *syncBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.String()
}

// start takes leading words such as NATS_TOKEN=x as variables.
func start(t *testing.T, words ...string) *process {
	t.Helper()
	environment := os.Environ()
	for ; strings.Contains(words[0], "="); words = words[1:] {
		environment = append(environment, words[0])
	}
	p := &process{Cmd: exec.CommandContext(t.Context(), "spillway", words...), t: t}
	p.Env, p.Stdout, p.Stderr = environment, &p.stdout, &p.stderr
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = p.Wait() })
	return p
}

func (p *process) exits(want int) {
	p.t.Helper()
	_ = p.Wait()
	if got := p.ProcessState.ExitCode(); got != want {
		p.t.Fatalf("%q: exit status %d, want %d\n%s%s", p.Args, got, want, &p.stdout, &p.stderr)
	}
}

func (p *process) says(status int, text string) {
	p.t.Helper()
	if p.exits(status); !strings.Contains(p.stderr.String(), text) {
		p.t.Errorf("%q did not say %q:\n%s", p.Args, text, &p.stderr)
	}
}

func (p *process) stopsCleanly() {
	p.t.Helper()
	if err := p.Process.Signal(syscall.SIGTERM); err != nil {
		p.t.Fatal(err)
	}
	p.says(0, "msg=stopped")
}

// result waits for a run with --json, and demands that it came to rest with every promise kept.
func (p *process) result() (r emulation.Result) {
	p.t.Helper()
	p.exits(0)
	if err := json.Unmarshal([]byte(p.stdout.String()), &r); err != nil {
		p.t.Fatal(err)
	}
	return r
}
