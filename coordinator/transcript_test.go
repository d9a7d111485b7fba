package coordinator_test

import (
	"testing"

	"github.com/spillway-te/spillway/internal/test/transcript"
)

func TestTranscripts(t *testing.T) { transcript.Run(t, "testdata") }
