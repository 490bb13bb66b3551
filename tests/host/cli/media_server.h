/* Serves the workshop's files on loopback, by HTTP and by RTSP, well and badly. The first part of a
 * path says how, and the rest names the file:
 *
 *   /plain/   all of it, with no ranges          /silent/  no answer at all
 *   /ranges/  any part of it                     /stalls/  half of it, and then silence
 *   /moved/   a redirection to /ranges/          /cut/     half of it, and then it hangs up
 *   /local/   a redirection to the file itself   /drips/   a header that never ends
 *   /unsized/ all of it, with no length
 *
 * For RTSP, the file is an H.264 elementary stream of 25 fps with one slice a frame. Each request's
 * first line is added to requests.log. */
#ifndef TESTS_HOST_CLI_MEDIA_SERVER_H
#define TESTS_HOST_CLI_MEDIA_SERVER_H

/* Returns "127.0.0.1:PORT". The server dies with the test program. */
const char *media_server_start(void);

#endif
