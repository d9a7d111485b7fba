package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
)

func refuseExisting(path string, force bool) error {
	if _, err := os.Lstat(path); !force && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s already exists (choose another name, or add --force to overwrite it)", path)
	}
	return nil
}

// writeFiles writes none of the files if one of them would replace another unasked.
func writeFiles(files map[string][]byte, force bool) (err error) {
	for path := range files {
		if err := refuseExisting(path, force); err != nil {
			return err
		}
	}
	for path, content := range files {
		err = errors.Join(err, os.WriteFile(path, content, 0o666))
	}
	return err
}
