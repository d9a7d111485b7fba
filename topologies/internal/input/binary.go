package input

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// NumPyMagic starts a .npy file.
const NumPyMagic = "\x93NUMPY"

// judgeBinary accepts NumPy's own format, and knows what else Python users have at hand.
func judgeBinary(path string, head []byte) (accepted bool, err error) {
	extension := strings.ToLower(filepath.Ext(strings.TrimSuffix(path, ".gz")))
	// The first two protocols have no mark of their own.
	isPickle := len(head) > 2 && head[0] == 0x80 && head[1] >= 2 && head[1] <= 5 ||
		slices.Contains([]string{".pkl", ".pickle", ".gpickle"}, extension) && len(head) > 0 && strings.ContainsRune("(c]}", rune(head[0])) && !bytes.ContainsAny(head[:min(len(head), 12)], ",;\t")
	switch {
	case isPickle && (extension == ".gpickle" || bytes.Contains(head, []byte("networkx"))):
		return false, PickleError(path, "json, networkx, pickle", "json.dump(networkx.node_link_data("+unpickle(path)+"), open(sys.argv[2], 'w'), default=str)", ".json")
	case isPickle:
		return false, PickleError(path, "numpy, pickle", "numpy.save(sys.argv[2], numpy.array("+unpickle(path)+", dtype=float))", ".npy")
	case extension == ".npz" && bytes.HasPrefix(head, []byte("PK")):
		return false, fmt.Errorf("the file is a zip archive of NumPy arrays (unpack it, as with: python3 -m zipfile -e %s . and give one of the .npy files)", shellWord(path))
	}
	return bytes.HasPrefix(head, []byte(NumPyMagic)), nil
}

func unpickle(path string) string {
	open := "open"
	if strings.HasSuffix(path, ".gz") {
		open = "__import__('gzip').open"
	}
	// Python 2 wrote many of the published files, and only this encoding reads its arrays.
	return "pickle.load(" + open + "(sys.argv[1], 'rb'), encoding='latin1')"
}

// PickleError gives the line of Python that converts the file at path into one with another ending.
func PickleError(path, imports, statement, ending string) error {
	stem := strings.TrimSuffix(path, ".gz")
	return fmt.Errorf("the file is a Python pickle, which can run any code and so is never loaded (if you trust it, convert it: python3 -c \"import sys, %s; %s\" %s %s)",
		imports, statement, shellWord(path), shellWord(strings.TrimSuffix(stem, filepath.Ext(stem))+ending))
}

func shellWord(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }
