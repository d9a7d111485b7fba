package solver

import (
	"fmt"
	"slices"

	"github.com/spillway-te/spillway/internal/files/memory"
)

// CheckMemory refuses a problem too large for any of some methods, with so many next hops an entry.
func CheckMemory(size memory.Size, paths int, methods ...string) error {
	for _, method := range methods {
		need := memory.Need{
			What: fmt.Sprintf("%s on %d routers", method, size.Routers), Bytes: size.Solving(),
			WayOut: "use a smaller network, or traffic with fewer demands",
		}
		switch {
		case method == "hlbrp":
			need.Bytes += size.Paths()
		case paths > 1 && TakesPaths(method):
			need.Bytes += size.SplitTables()
		case slices.Contains(tableMethods, method):
			need.Bytes += size.Tables()
		}
		if err := need.Check(); err != nil {
			return err
		}
	}
	return nil
}
