#ifndef SPEX_NO_WRAP_@FUNCTION@
extern __typeof__(@FUNCTION@) spex_intercept_@FUNCTION@;
#define SPEX_REDIRECTS_@FUNCTION@
#define @FUNCTION@ spex_intercept_@FUNCTION@
#endif
