add_library(display STATIC
  board_queue.c buffer_pool.c canvas.c coded_picture.c display.c display_options.c layout.c
  one_bit.c queue_writer.c repaint.c route.c schedule.c schedule_ahead.c)
target_link_libraries(display PUBLIC encode link media)

add_library(play STATIC
  feed_reader.c frame_history.c frame_tracker.c judder.c monitor.c player.c report.c)
target_link_libraries(play PUBLIC display feed)
