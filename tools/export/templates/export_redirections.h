@INCLUDES@#ifdef __cplusplus
extern "C" {
#endif
@MACROS@#ifdef __cplusplus
}
#endif
