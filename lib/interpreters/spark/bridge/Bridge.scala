package rddts

import java.io._
import java.util.concurrent.CompletableFuture
import org.apache.commons.io.FileUtils
import org.apache.spark.{SparkConf, SparkContext}

/**
 * What spark-submit runs. Commands come on stdin, and the JVM lives only as long as that is open. The rest goes
 * through named pipes in the run's private folder, because scripts and the JVM itself may write to stdout.
 */
object Bridge {
  private val StopPatienceMillis = 15000L

  def main(args: Array[String]): Unit = {
    val folder = new File(args(0))
    // Opened for both directions, which never waits for the other side.
    def pipe(name: String) = new RandomAccessFile(new File(folder, name), "rw").getFD
    val events = new Outbox(new FileOutputStream(pipe("events")))
    val commands = new Inbox(System.in)
    val started = new CompletableFuture[(SparkContext, Application)]

    def stop(status: Int): Unit = {
      Threads.daemon("deadline") {
        Thread.sleep(StopPatienceMillis)
        Runtime.getRuntime.halt(status)
      }
      if (started.isDone) started.get._1.stop()
      FileUtils.deleteQuietly(folder)
      sys.exit(status)
    }

    def orStop(work: => Unit): Unit =
      try work
      catch {
        case _: EOFException => stop(0)
        case thrown: Throwable =>
          events.send("fatal", Causes.summary(thrown))
          thrown.printStackTrace()
          stop(1)
      }

    orStop {
      commands.next()
      val conf = readConf(commands)
      val (words, script) = (commands.list(commands.string()), new File(folder, commands.string()))
      // On a thread of its own, so that a start which hangs still ends with stdin.
      Threads.daemon("start")(orStop {
        val context = new SparkContext(conf)
        context.addFile(script.toURI.toString)
        if (context.isLocal) NodeWorker.print = events.send("print", _, _)
        started.complete(context -> new Application(context, NodeCommand(words, script.getName), events))
        val (calls, answers) = (new FileInputStream(pipe("calls")), new FileOutputStream(pipe("answers")))
        events.send("ready")
        serveFiles(new HadoopFiles(context.hadoopConfiguration), new Inbox(calls), new Outbox(answers))
      })
      while (true) {
        val command = commands.next()
        started.get._2.obey(command, commands)
      }
    }
  }

  /** Settings that are too secret for a command line, then defaults that yield to spark-defaults.conf. */
  private def readConf(in: Inbox): SparkConf = {
    val conf = new SparkConf().setAll(in.list(in.string() -> in.string()))
    in.list(conf.setIfMissing(in.string(), in.string()))
    conf
  }

  private def serveFiles(files: HadoopFiles, in: Inbox, out: Outbox): Unit =
    while (true) {
      in.next()
      files.serve(in, out)
    }
}
