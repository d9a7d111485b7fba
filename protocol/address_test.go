package protocol

import "testing"

func TestSubjectsHoldTheRecipient(t *testing.T) {
	for _, address := range []Address{0, 3814, Observer, Coordinator(1)} {
		if got, err := Recipient(Subject("run", address)); err != nil || got != address {
			t.Errorf("%d came back as %d, %v", address, got, err)
		}
	}
}
