package broker

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"strings"
)

func isLoopback(host string) bool { return host == "localhost" || net.ParseIP(host).IsLoopback() }

// localSecretPath is where a broker on a loopback port leaves its secret for the
// same user's other commands. It is empty for any other host.
func localSecretPath(host, port string) string {
	dir, err := os.UserCacheDir()
	if err != nil || !isLoopback(host) {
		return ""
	}
	return filepath.Join(dir, "spillway", "broker-"+port+".token")
}

func readSecret(path string) (string, error) {
	data, err := os.ReadFile(path)
	secret := strings.TrimSpace(string(data))
	if err == nil && secret == "" {
		err = fmt.Errorf("%s is empty", path)
	}
	return secret, err
}

// shareSecret returns the secret in a file, having put a random one there if there
// was none. Brokers that do so at the same moment end up with the same one.
func shareSecret(path string) (string, error) {
	if secret, err := readSecret(path); !errors.Is(err, fs.ErrNotExist) {
		return secret, err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return "", err
	}
	draft, err := os.CreateTemp(filepath.Dir(path), ".token-")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.Remove(draft.Name()) }()
	_, err = draft.WriteString(rand.Text() + "\n")
	if err = errors.Join(err, draft.Close()); err != nil {
		return "", err
	}
	if err := os.Link(draft.Name(), path); err != nil && !errors.Is(err, fs.ErrExist) {
		return "", err
	}
	return readSecret(path)
}
