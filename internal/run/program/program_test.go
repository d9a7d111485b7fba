//go:build unix

package program

import (
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"syscall"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/spillway-te/spillway/internal/core/proposal"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const greet = `echo '{"version": 1}'; `

var view = proposal.View{
	Router: 0, Paths: 1, Peak: 0.5, Threshold: 0.25, Links: []proposal.Link{{From: 0, To: 1, Capacity: 10, Weight: 3, Load: 5, Delay: 0.002}},
	Table: []proposal.Entry{{Destination: 1, Flow: 5, Hops: []proposal.Hop{{Via: 1, Weight: 1}}, Routes: []proposal.Route{{Via: 1, Links: []proposal.LinkShare{{Link: 0, Share: 1}}}}}},
}

// converse shows a shell script two views, and returns its first moves.
func converse(ctx context.Context, t *testing.T, script string, config Config) ([]proposal.Move, error) {
	path := filepath.Join(t.TempDir(), "my search")
	if err := os.WriteFile(path, []byte(script), 0o600); err != nil {
		t.Fatal(err)
	}
	config.Command, config.Routers, config.Seed = "sh '"+path+"'", []string{"a", "b"}, 7
	p, err := Start(ctx, config)
	if err != nil {
		return nil, err
	}
	defer p.Stop()
	moves, err := p.Propose(ctx, view)
	_, later := p.Propose(ctx, view)
	return moves, errors.Join(err, later)
}

func TestTheLinesOfVersionOne(t *testing.T) {
	var said []string
	moves, err := converse(t.Context(), t, greet+`read -r view; echo "$view" >&2
		echo '{"id": 1, "moves": [{"destination": "b", "hops": {"b": 2, "z": 0.5}, "score": 3}]}'; read -r view; echo '{"id": 2, "moves": []}'`,
		Config{Timeout: time.Minute, Tell: func(line string) { said = append(said, line) }})
	if want := []proposal.Move{{Destination: 1, Hops: []proposal.Hop{{Via: -1, Weight: -1}, {Via: 1, Weight: 2}}, Score: 3}}; err != nil || !reflect.DeepEqual(moves, want) {
		t.Errorf("got %v and %v", moves, err)
	}
	const want = `{"version":1,"id":1,"seed":7,"router":"a","paths":1,"peak":0.5,"threshold":0.25,` +
		`"links":[{"from":"a","to":"b","capacity":10,"weight":3,"delay":0.002,"load":5}],"table":[{"destination":"b","flow":5,"hops":{"b":1},"routes":{"b":[[0,1]]}}]}`
	if got := strings.Join(said, "\n"); got != want {
		t.Errorf("the view was\n%s", got)
	}
}

func TestAProgramThatBreaksTheProtocolIsNamed(t *testing.T) {
	const asked = greet + "read -r view; "
	for script, want := range map[string]string{
		"echo broken >&2; exit 4":                 "ended (exit status 4) before its first line, {\"version\": 1}\nits stderr ends:\n  broken",
		`echo '{"version": 2}'`:                   "this release speaks version 1",
		"echo hello; cat":                         "printed `hello` as line 1",
		asked + "echo oops >&2; kill -9 $$":       "ended (signal: killed) before its answer to view 1, of router \"a\"\nits stderr ends:\n  oops",
		asked + "echo debugging; cat":             "printed `debugging` as line 2",
		asked + `echo '{"id": 1, "move": []}'`:    `unknown field "move"`,
		asked + `echo '{"id": 1, "moves": [{}]}'`: `needs a "destination"`,
		asked + `echo '{"id": 1, "moves": 3}'`:    `"moves" cannot be a JSON number`,
		asked + `yes '{"id": 1, "moves": []}'`:    `as line 3, where Spillway awaited its answer to view 2`,
		asked + `yes | tr -d '\n'`:                "printed over 16 MB",
		asked + "exec >&-; exec sleep 600":        "closed its output",
	} {
		if _, err := converse(t.Context(), t, script, Config{Timeout: time.Minute}); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "my search") {
			t.Errorf("%s: got %v", script, err)
		}
	}
}

func TestNoProcessIsLeftBehind(t *testing.T) {
	for script, want := range map[string]string{
		"wait":         "has been silent for 300ms",
		"exit 1":       "exit status 1",
		greet + "wait": "has been silent for 300ms",
		greet + `read -r v; echo '{"id": 1, "moves": []}'; read -r v; echo '{"id": 2, "moves": []}'; wait`: "",
	} {
		// A pipe ends only when the last process that holds it has.
		pipe := filepath.Join(t.TempDir(), "pipe")
		if err := syscall.Mkfifo(pipe, 0o600); err != nil {
			t.Fatal(err)
		}
		ended := make(chan error)
		go func() {
			_, err := os.ReadFile(pipe)
			ended <- err
		}()
		timeout := time.Minute
		if strings.Contains(want, "silent") {
			timeout = 300 * time.Millisecond
		}
		_, err := converse(t.Context(), t, "exec 3>'"+pipe+"'; sleep 600 & "+script, Config{Timeout: timeout})
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", script, err)
		}
		if err := <-ended; err != nil {
			t.Error(err)
		}
	}
}

func TestTheEndOfTheRunEndsTheWait(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := converse(ctx, t, "sleep 600", Config{Timeout: time.Hour}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestACommandIsSplitAndNeverGivenToAShell(t *testing.T) {
	if got, err := words(` python3  "my file.py" it\'s '' '$HOME;"'`); err != nil || !reflect.DeepEqual(got, []string{"python3", "my file.py", "it's", "", `$HOME;"`}) {
		t.Errorf("got %q and %v", got, err)
	}
	for command, want := range map[string]string{"sh | tee": "needs a shell", " ": "empty", `sh "x`: "not closed", "no-such-search.py": "name its interpreter"} {
		if err := Check(command); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v", command, err)
		}
	}
}

func TestTheSourceIsTheFilesThatTheCommandNames(t *testing.T) {
	var source strings.Builder
	if err := errors.Join(CopySource(&source, "sh doc.go --fast ."), CopySource(io.Discard, "")); err != nil || !strings.HasSuffix(source.String(), "package program\n") {
		t.Errorf("got %q and %v", source.String(), err)
	}
}

// hostedScript names the variable that makes this test binary stand in for Spillway, so that a script can signal it.
const hostedScript = "SPILLWAY_TEST_SEARCH"

func host(t *testing.T, script string) *exec.Cmd {
	if script := os.Getenv(hostedScript); script != "" {
		if _, err := converse(t.Context(), t, script, Config{Timeout: 3 * time.Second}); err != nil {
			t.Fatal(err)
		}
		t.SkipNow()
	}
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), hostedScript+"="+script, "TMPDIR="+t.TempDir())
	return cmd
}

func TestNoProcessOutlivesARunThatIsKilled(t *testing.T) {
	cmd := host(t, greet+"sleep 20 & read -r view; kill -9 $PPID; wait")
	// A pipe ends only when the last process that holds it has.
	pipe, held, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	cmd.ExtraFiles = []*os.File{held}
	if err := cmd.Run(); err == nil || err.Error() != "signal: killed" {
		t.Errorf("the run ended with %v", err)
	}
	err = errors.Join(held.Close(), pipe.SetReadDeadline(time.Now().Add(10*time.Second)))
	_, readErr := io.ReadAll(pipe)
	if err := errors.Join(err, readErr, pipe.Close()); err != nil {
		t.Errorf("the search's child is still there: %v", err)
	}
}

func TestTheTimeForWhichARunIsSuspendedIsNotTheProgramsSilence(t *testing.T) {
	cmd := host(t, greet+`read -r v; sleep 0.1; kill -STOP $PPID; sleep 3.2; kill -CONT $PPID; sleep 0.1
		echo '{"id": 1, "moves": []}'; read -r v; echo '{"id": 2, "moves": []}'`)
	if said, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v: %s", err, said)
	}
}
