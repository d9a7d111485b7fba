package broker

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"
)

const (
	tempStorePrefix = "spillway-store-"
	// lockFile is locked for as long as the server's process lives, suspended or not.
	lockFile = "spillway.lock"
	// markFile says that the directory may go once it is unlocked. It is written under the lock.
	markFile = "spillway.temporary"
)

// tempStore is a directory for JetStream that lasts as long as its server.
type tempStore struct {
	dir  string
	lock *flock.Flock
}

func tempStoreAt(dir string) *tempStore {
	return &tempStore{dir, flock.New(filepath.Join(dir, lockFile))}
}

func newTempStore(parent string) (*tempStore, error) {
	dir, err := os.MkdirTemp(parent, tempStorePrefix)
	if err != nil {
		return nil, err
	}
	store := tempStoreAt(dir)
	// On a file system with no locks it stays unmarked, and is never swept.
	if locked, _ := store.lock.TryLock(); locked {
		if err := os.WriteFile(filepath.Join(dir, markFile), nil, 0o600); err != nil {
			return nil, errors.Join(err, store.remove())
		}
	}
	return store, nil
}

func (s *tempStore) remove() error {
	// Windows cannot remove a file that is locked, and without the mark nobody else starts on it.
	keepStore(s.dir)
	return errors.Join(s.lock.Unlock(), os.RemoveAll(s.dir))
}

// keepStore takes a directory out of every later sweep.
func keepStore(dir string) { _ = os.Remove(filepath.Join(dir, markFile)) }

// sweepTempStores removes those of servers that were killed. Whatever it cannot remove is not this server's trouble.
func sweepTempStores(parent string) {
	entries, _ := os.ReadDir(parent)
	for _, entry := range entries {
		if !entry.IsDir() || !strings.HasPrefix(entry.Name(), tempStorePrefix) {
			continue
		}
		store := tempStoreAt(filepath.Join(parent, entry.Name()))
		if _, err := os.Lstat(filepath.Join(store.dir, markFile)); err != nil {
			continue
		}
		if locked, _ := store.lock.TryLock(); locked {
			_ = store.remove()
		}
	}
}
