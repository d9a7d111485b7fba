// Package minheap is the queue of Dijkstra's algorithm. container/heap would allocate for every entry.
package minheap

// Entry is a router at a distance.
type Entry[D int64 | float64] struct {
	Distance D
	Router   int32
}

// Heap is a binary min-heap. Its zero value is empty.
type Heap[D int64 | float64] []Entry[D]

// Push adds a router, even one that the heap already holds.
func (h *Heap[D]) Push(distance D, router int32) {
	entry := Entry[D]{distance, router}
	*h = append(*h, entry)
	heap, hole := *h, len(*h)-1
	for hole > 0 && distance < heap[(hole-1)/2].Distance {
		heap[hole] = heap[(hole-1)/2]
		hole = (hole - 1) / 2
	}
	heap[hole] = entry
}

// Pop removes the nearest entry. The heap must not be empty.
func (h *Heap[D]) Pop() Entry[D] {
	heap, size := *h, len(*h)-1
	least, last := heap[0], heap[size]
	hole := 0
	for child := 1; child < size; child = 2*hole + 1 {
		if heap[child+1].Distance < heap[child].Distance {
			child++
		}
		if last.Distance <= heap[child].Distance {
			break
		}
		heap[hole] = heap[child]
		hole = child
	}
	heap[hole] = last
	*h = heap[:size]
	return least
}
