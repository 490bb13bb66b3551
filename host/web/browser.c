#include "host/web/browser.h"

cancel_flag browser_cancel;
