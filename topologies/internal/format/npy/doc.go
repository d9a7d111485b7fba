// Package npy reads NumPy's .npy files. An array of numbers goes in, and a traffic matrix or a series of them comes out.
// An array of objects is a pickle, and is never loaded.
package npy
