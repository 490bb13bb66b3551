add_library(display STATIC canvas.c coded_picture.c display.c layout.c one_bit.c repaint.c schedule.c)
target_link_libraries(display PUBLIC encode link media)

add_library(play STATIC frame_tracker.c judder.c monitor.c player.c report.c)
target_link_libraries(play PUBLIC display feed)
