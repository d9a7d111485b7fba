// Package containers holds the tests of the Dockerfile and docker-compose.yml, which
// break real containers in mid-run. They run when SPILLWAY_DOCKER is set.
package containers
