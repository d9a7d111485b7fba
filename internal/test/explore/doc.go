// Package explore holds a test that searches every order of the token's messages,
// drops and expiries over the real routers and coordinator, on a small network.
package explore
