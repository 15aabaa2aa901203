// It makes OCC_CATCH_SIGNALS work, as in the library's own build.
#define OCC_CONVERT_SIGNALS

#include "opencascade.h"

#include <hpmaxwell/model/errors.h>

#include <BRepBndLib.hxx>
#include <BRep_Builder.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <OSD.hxx>
#include <Standard_ErrorHandler.hxx>
#include <TopExp_Explorer.hxx>

#include <csignal>
#include <map>
#include <mutex>

namespace hpmaxwell
{
  namespace
  {
    /**
     * OpenCASCADE does not test all that it takes from a file. It follows a
     * null pointer, and counts on its signal handler to turn that into an
     * exception. While this object lives, that handler is in place for faults,
     * the program keeps its own for all other signals, and nothing is printed.
     */
    class Session
    {
    public:
      Session()
      {
        printers.Append(Message::DefaultMessenger()->ChangePrinters());
        for (auto &[signal, action] : actions)
          sigaction(signal, nullptr, &action);
        OSD::SetSignal(OSD_SignalMode_Set, false);
        for (const int signal : {SIGHUP, SIGINT, SIGQUIT})
          sigaction(signal, &actions[signal], nullptr);
      }

      Session(const Session &) = delete;
      Session &
      operator=(const Session &) = delete;

      ~Session()
      {
        for (const auto &[signal, action] : actions)
          sigaction(signal, &action, nullptr);
        Message::DefaultMessenger()->ChangePrinters().Append(printers);
      }

    private:
      Message_SequenceOfPrinters      printers;
      std::map<int, struct sigaction> actions = {{SIGHUP, {}},
                                                 {SIGINT, {}},
                                                 {SIGQUIT, {}},
                                                 {SIGILL, {}},
                                                 {SIGBUS, {}},
                                                 {SIGFPE, {}},
                                                 {SIGSEGV, {}},
                                                 {SIGSYS, {}}};
    };

    /// Runs @p work, and throws a Standard_Failure if it raises a signal.
    void
    catching_signals(const std::function<void()> &work)
    {
      OCC_CATCH_SIGNALS
      work();
    }
  } // namespace

  void
  with_opencascade(const std::function<void()> &work)
  {
    static std::mutex     mutex;
    const std::lock_guard lock(mutex);
    const Session         session;
    try
      {
        catching_signals(work);
      }
    catch (const Standard_Failure &failure)
      {
        throw InputError(
          message("the model seems damaged, since OpenCASCADE fails on it (",
                  failure.DynamicType()->Name(),
                  "). Export it anew"));
      }
  }

  bool
  succeeds(const std::function<void()> &work)
  {
    try
      {
        catching_signals(work);
        return true;
      }
    catch (const Standard_Failure &)
      {
        return false;
      }
  }

  std::vector<TopoDS_Shape>
  parts_of(const TopoDS_Shape &shape, const TopAbs_ShapeEnum type)
  {
    std::vector<TopoDS_Shape> parts;
    for (TopExp_Explorer part(shape, type); part.More(); part.Next())
      parts.push_back(part.Current());
    return parts;
  }

  TopoDS_Compound
  compound_of(const std::vector<TopoDS_Shape> &shapes)
  {
    TopoDS_Compound compound;
    BRep_Builder().MakeCompound(compound);
    for (const TopoDS_Shape &shape : shapes)
      BRep_Builder().Add(compound, shape);
    return compound;
  }

  Bnd_Box
  box_around(const TopoDS_Shape &shape)
  {
    Bnd_Box box;
    BRepBndLib::Add(shape, box, false);
    return box;
  }
} // namespace hpmaxwell
