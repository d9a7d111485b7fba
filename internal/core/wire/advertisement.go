package wire

import (
	"errors"

	"google.golang.org/protobuf/proto"
)

// EncodeAdvertisement returns the whole wire form. The lists of a router's ports mostly repeat one value, so each stops at its last change.
func EncodeAdvertisement(a *Advertisement) []byte {
	if l := a.GetLinks(); l != nil {
		a = &Advertisement{Origin: a.Origin, Incarnation: a.Incarnation, Sequence: a.Sequence, Part: &Advertisement_Links{Links: &Links{
			Neighbours: l.Neighbours, Generation: l.Generation,
			Sessions: trimmed(l.Sessions), Capacities: trimmed(l.Capacities), Weights: trimmed(l.Weights), Delays: trimmed(l.Delays),
		}}}
	}
	return MustMarshal(a)
}

// DecodeAdvertisement is the inverse of EncodeAdvertisement.
func DecodeAdvertisement(data []byte, routers int) (*Advertisement, error) {
	a := new(Advertisement)
	if err := proto.Unmarshal(data, a); err != nil {
		return nil, err
	}
	if l := a.GetLinks(); l != nil {
		ports := len(l.Neighbours)
		l.Sessions, l.Capacities, l.Weights, l.Delays = padded(l.Sessions, ports), padded(l.Capacities, ports), padded(l.Weights, ports), padded(l.Delays, ports)
	}
	if !IsInRange(a, routers) {
		return nil, errors.New("advertisement is out of range")
	}
	return a, nil
}

// IsInRange reports whether an advertisement could be that of a network with so many routers.
func IsInRange(a *Advertisement, routers int) bool { return idRange(routers).admitsAdvertisement(a) }

func trimmed[T comparable](list []T) []T {
	for len(list) > 1 && list[len(list)-1] == list[len(list)-2] {
		list = list[:len(list)-1]
	}
	return list
}

func padded[T any](list []T, length int) []T {
	for len(list) > 0 && len(list) < length {
		list = append(list, list[len(list)-1])
	}
	return list
}
