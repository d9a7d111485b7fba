// Package geo measures distances on the Earth.
package geo

import "math"

// Kilometres is the great-circle distance between two points, in degrees of longitude and latitude.
func Kilometres(longitudeA, latitudeA, longitudeB, latitudeB float64) float64 {
	const earthRadius, degree = 6371, math.Pi / 180
	sinA, cosA := math.Sincos(latitudeA * degree)
	sinB, cosB := math.Sincos(latitudeB * degree)
	return earthRadius * math.Acos(max(min(sinA*sinB+cosA*cosB*math.Cos((longitudeA-longitudeB)*degree), 1), -1))
}
