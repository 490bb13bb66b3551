pkg_check_modules(FFMPEG REQUIRED IMPORTED_TARGET GLOBAL libavformat>=58.76 libavcodec libswresample libswscale libavutil)
# Only their headers are used here: each library is loaded when it is needed.
pkg_check_modules(AVDEVICE REQUIRED libavdevice)
pkg_check_modules(AVFILTER_HEADERS REQUIRED libavfilter)

add_library(media STATIC
  address.c download.c file_kind.c track.c
  decode/network.c decode/song.c decode/sound_packets.c decode/sound_tap.c
  colour_name.c ffmpeg.c frame_output.c frame_queue.c framedrop.c identify.c source.c
  decode/decoder.c decode/devices.c decode/file_io.c decode/input.c decode/key_frame.c
  decode/length_check.c decode/packet_queue.c decode/pending_frames.c decode/reader.c
  decode/retimer.c decode/skipper.c decode/stream_choice.c
  decode/crop.c decode/filter_graph.c decode/frame_tags.c decode/gif.c decode/image_decoder.c
  image/libvips.c image/loader.c image/survey.c
  scale/colour.c scale/geometry.c scale/orientation.c scale/pixel_format.c scale/resample.c
  scale/scaler.c scale/tonemap.c scale/vscale.c
  subtitles/cue_decoder.c subtitles/cues.c subtitles/subtitle_file.c subtitles/subtitles.c
  dither/dither.c metrics/metrics.c
  record/frame_rate.c record/palette.c record/recorder.c record/writer.c)
target_include_directories(media SYSTEM PRIVATE ${AVDEVICE_INCLUDE_DIRS} ${AVFILTER_HEADERS_INCLUDE_DIRS})
target_link_libraries(media PUBLIC base PRIVATE PkgConfig::FFMPEG Threads::Threads)
